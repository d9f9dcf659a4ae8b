#include "wayland/intake.h"

#include <sys/epoll.h>
#include <sys/stat.h>

#include <cinttypes>
#include <cstdio>
#include <string>

namespace mullion {
namespace {

wl_event_loop* LoopOf(wl_client* client) { return wl_display_get_event_loop(wl_client_get_display(client)); }

}  // namespace

Intake::Intake(wl_client* client, std::shared_ptr<TimeShare> share)
    : client_(client), share_(std::move(share)) {
  const auto rested = [](void* self) { return static_cast<Intake*>(self)->Resume(), 0; };
  timer_ = wl_event_loop_add_timer(LoopOf(client), rested, this);
}

void Intake::BeginRun() {
  run_start_ = MonotonicTime();
  requests_ = 0;
}

// Processor time, so that no client is disconnected because the machine is busy.
bool Intake::Overruns(uint64_t turn) {
  const double before = std::exchange(checked_at_, ThreadTime());
  return requests_ > kRequestsPerCheck && share_->Overruns(turn, checked_at_ - before);
}

void Intake::EndRun() {
  const double rest = share_->Spend(MonotonicTime() - run_start_);
  if (rest > 0 && timer_) Rest(rest);
}

void Intake::Close() {
  if (timer_) wl_event_source_remove(std::exchange(timer_, nullptr));
}

// libwayland has no call to stop reading a client, and watches a duplicate of its descriptor that it does not
// give out. The kernel lists an epoll instance's watches, as proc(5) describes.
bool Intake::FindWatch() {
  struct stat socket;
  if (watched_fd_ >= 0) return true;
  if (fstat(wl_client_get_fd(client_), &socket) != 0) return false;
  epoll_ = wl_event_loop_get_fd(LoopOf(client_));
  const std::string path = "/proc/self/fdinfo/" + std::to_string(epoll_);
  const std::unique_ptr<FILE, int (*)(FILE*)> list(std::fopen(path.c_str(), "re"), std::fclose);
  for (char line[256]; list && watched_fd_ < 0 && std::fgets(line, sizeof line, list.get());) {
    int fd;
    struct stat watched;
    if (std::sscanf(line, "tfd: %d events: %*x data: %" SCNx64, &fd, &watch_data_) == 2 &&
        fstat(fd, &watched) == 0 && watched.st_ino == socket.st_ino && watched.st_dev == socket.st_dev)
      watched_fd_ = fd;
  }
  return watched_fd_ >= 0;
}

// The watch is removed and not just emptied, or libwayland would renew it whenever the socket is full.
void Intake::Rest(double milliseconds) {
  if (!FindWatch()) return;
  epoll_ctl(epoll_, EPOLL_CTL_DEL, watched_fd_, nullptr);
  wl_event_source_timer_update(timer_, std::ceil(milliseconds));
}

// libwayland may have events waiting for room. It stops watching for that once it has none.
void Intake::Resume() {
  epoll_event watch = {EPOLLIN | EPOLLOUT, {}};
  watch.data.u64 = watch_data_;
  epoll_ctl(epoll_, EPOLL_CTL_ADD, watched_fd_, &watch);
}

}  // namespace mullion
