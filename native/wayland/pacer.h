#pragma once

#include <poll.h>
#include <wayland-client.h>

#include <cerrno>
#include <utility>

namespace mullion {

// Keeps a client's long run of requests from filling the socket in either direction. libwayland ends a
// connection, on both sides, once a full socket has left 4 KB or 28 descriptors in its buffer, and a few
// hundred small writes fill one. For a connection that one thread reads.
class Pacer {
 public:
  explicit Pacer(wl_display* display) : display_(display), empty_(wl_display_create_queue(display)) {}
  Pacer(const Pacer&) = delete;
  ~Pacer() { wl_event_queue_destroy(empty_); }

  // May block until the server reads.
  void BeforeRequest() {
    if (++unflushed_ > kMostRequests) Flush();
    if (++unread_ > kMostRequests) Read();
    // What was read waits in libwayland's queue. The answer to a sync wakes the loop, which dispatches it.
    if (!std::exchange(owes_sync_, false)) return;
    if (wl_callback* callback = wl_display_sync(display_)) wl_callback_destroy(callback);
  }

  void HasFlushed() { unflushed_ = 0; }
  void HasRead() { unread_ = 0; }

 private:
  // Several frames' worth, so that a frame costs no system call here.
  static constexpr int kMostRequests = 24;

  short Poll(short events, int timeout) {
    pollfd socket = {wl_display_get_fd(display_), events, 0};
    return poll(&socket, 1, timeout) > 0 ? socket.revents : 0;
  }

  void Flush() {
    while (wl_display_flush(display_) < 0 && errno == EAGAIN && !wl_display_get_error(display_)) {
      if (Poll(POLLIN | POLLOUT, -1) & POLLIN) Read();
    }
    HasFlushed();
  }

  void Read() {
    HasRead();
    if (!Poll(POLLIN, 0) || wl_display_prepare_read_queue(display_, empty_) != 0) return;
    wl_display_read_events(display_);
    owes_sync_ = true;
  }

  wl_display* const display_;
  wl_event_queue* const empty_;
  int unflushed_ = 0, unread_ = 0;
  bool owes_sync_ = false;
};

}  // namespace mullion
