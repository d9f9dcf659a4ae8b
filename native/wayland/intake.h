#pragma once

#include <wayland-server-core.h>

#include <memory>

#include "wayland/time-share.h"

namespace mullion {

// The reading of one client's requests: what they cost in time, and the rests that pay for it. libwayland
// reads a few kilobytes from a client at a time, and handles them all. That is a run.
class Intake {
 public:
  Intake(wl_client* client, std::shared_ptr<TimeShare> share);
  Intake(const Intake&) = delete;

  void BeginRun();
  // Counts a request. Returns whether it is time to handle those so far, and to ask `Overruns`.
  bool CountRequest() { return ++requests_ % kRequestsPerCheck == 0; }
  bool Overruns(uint64_t turn);
  void EndRun();
  // The client is gone. A run that is under way is still charged.
  void Close();

 private:
  // More than a frame has, since a check takes a system call.
  static constexpr int kRequestsPerCheck = 24;

  bool FindWatch();
  void Rest(double milliseconds);
  void Resume();

  wl_client* const client_;
  const std::shared_ptr<TimeShare> share_;
  double run_start_ = 0, checked_at_ = 0;
  int requests_ = 0;
  // How libwayland's epoll instance watches the client's socket.
  int epoll_ = -1, watched_fd_ = -1;
  uint64_t watch_data_ = 0;
  // Null once the client is gone.
  wl_event_source* timer_ = nullptr;
};

}  // namespace mullion
