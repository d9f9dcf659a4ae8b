// CLOCK_MONOTONIC, in milliseconds.
#pragma once

#include <sys/timerfd.h>

#include <cmath>
#include <ctime>

namespace mullion {

inline double MonotonicTime() {
  timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

inline int CreateTimer() { return timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK); }

// Makes the timer readable from `time` on. Zero stops it.
inline int SetTimer(int fd, double time) {
  itimerspec when = {};
  when.it_value.tv_sec = static_cast<time_t>(time / 1e3);
  when.it_value.tv_nsec = static_cast<long>(std::fmod(time, 1e3) * 1e6);
  return timerfd_settime(fd, TFD_TIMER_ABSTIME, &when, nullptr);
}

}  // namespace mullion
