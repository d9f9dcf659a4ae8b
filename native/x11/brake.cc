// Pauses Xwayland while we are behind in reading its Wayland socket. It never waits for us by itself: it
// exits when that socket is full. The watch has a thread of its own, because our loop may be busy for any
// time.
#include <fcntl.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include <atomic>
#include <csignal>
#include <system_error>
#include <thread>

#include "common/errno-error.h"
#include "common/fd.h"
#include "common/monotonic-time.h"
#include "common/socket-room.h"
#include "x11/x11.h"

namespace mullion {
namespace {

// Unread bytes. The rest of the socket is for what Xwayland writes before this thread gets a core.
constexpr int kPauseAbove = 32 * 1024, kResumeBelow = 8 * 1024;
// Nothing announces that a socket has been read.
constexpr int kLookIntervalMs = 2;

// From Linux 6.12 on, a thread that asks for short turns gets a core sooner when it wakes.
void AskForShortTurns() {
  // The C library may not declare sched_attr.
  struct {
    uint32_t size, policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t runtime_ns, deadline_ns, period_ns;
  } attributes = {sizeof attributes, SCHED_OTHER, 0, getpriority(PRIO_PROCESS, 0), 0, 100'000, 0, 0};
  syscall(SYS_sched_setattr, 0, &attributes, 0);
}

class Brake : public Napi::ObjectWrap<Brake> {
 public:
  explicit Brake(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        pid_(info[0].As<Napi::Number>()),
        socket_(fcntl(info[2].As<Napi::Number>().Int32Value(), F_DUPFD_CLOEXEC, 3)),
        epoll_(epoll_create1(EPOLL_CLOEXEC)),
        wake_(eventfd(0, EFD_CLOEXEC)) {
    const auto watch = [&](int fd, uint32_t events) {
      epoll_event event = {events, {}};
      if (epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, fd, &event) < 0) throw ErrnoError(info.Env(), "epoll_ctl");
    };
    // A paused process would not notice our death, so the kernel kills it when the pipe's other end closes.
    const int lifeline = info[1].As<Napi::Number>();
    if (fcntl(lifeline, F_SETOWN, pid_) || fcntl(lifeline, F_SETSIG, SIGKILL) ||
        fcntl(lifeline, F_SETFL, O_ASYNC)) {
      throw ErrnoError(info.Env(), "fcntl");
    }
    watch(wake_.get(), EPOLLIN | EPOLLET);
    WidenSocket(info[2].As<Napi::Number>());
    WidenSocket(info[3].As<Napi::Number>());
    watch(socket_.get(), EPOLLIN | EPOLLET);
    try {
      thread_ = std::thread(&Brake::Run, this);
    } catch (const std::system_error& error) {
      throw Napi::Error::New(info.Env(), std::string("no thread could be started: ") + error.what());
    }
  }

  ~Brake() { Stop(); }

  void Close(const Napi::CallbackInfo&) { Stop(); }

  void Pause(const Napi::CallbackInfo& info) {
    paused_until_ = MonotonicTime() + info[0].As<Napi::Number>().DoubleValue();
    eventfd_write(wake_.get(), 1);
  }

 private:
  void Run() {
    AskForShortTurns();
    for (bool paused = false;;) {
      epoll_event event = {};
      epoll_wait(epoll_.get(), &event, 1, paused ? kLookIntervalMs : -1);
      // Its socket closes before its id is free for another process.
      if (closing_ || (event.events & EPOLLHUP)) return;
      int unread = 0;
      ioctl(socket_.get(), FIONREAD, &unread);
      const bool is_behind =
          MonotonicTime() < paused_until_ || unread > (paused ? kResumeBelow : kPauseAbove);
      if (std::exchange(paused, is_behind) != is_behind) kill(pid_, is_behind ? SIGSTOP : SIGCONT);
    }
  }

  void Stop() {
    if (!thread_.joinable()) return;
    closing_ = true;
    eventfd_write(wake_.get(), 1);
    thread_.join();
    socket_.Reset();
    epoll_.Reset();
    wake_.Reset();
  }

  const pid_t pid_;
  Fd socket_, epoll_, wake_;
  std::atomic<double> paused_until_ = 0;
  std::atomic<bool> closing_ = false;
  std::thread thread_;
};

}  // namespace

Napi::Function BrakeClass(Napi::Env env) {
  return Brake::DefineClass(
      env, "Brake",
      {Brake::InstanceMethod<&Brake::Pause>("pause"), Brake::InstanceMethod<&Brake::Close>("close")});
}

}  // namespace mullion
