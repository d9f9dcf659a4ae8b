#pragma once

#include <napi.h>

#include <algorithm>
#include <utility>

#include "common/monotonic-time.h"

namespace mullion {

// The processor time that this thread has used, in milliseconds. Unlike the clock, it takes a system call.
inline double ThreadTime() {
  timespec used;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return used.tv_sec * 1e3 + used.tv_nsec / 1e6;
}

// One child's share of the UI process's loop. All that it sends, on any channel, is paid from here.
class TimeShare {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 40};

  // Returns for how long the channel that cost these milliseconds must now go unread.
  double Spend(double milliseconds) {
    // On a busy machine, much of a long stretch was spent waiting for a processor.
    static thread_local double last_used = 0;
    if (milliseconds > 1) {
      const double before = std::exchange(last_used, ThreadTime());
      milliseconds = std::min(milliseconds, last_used - before);
    }
    const double now = MonotonicTime(), charged = std::min(milliseconds, kMostCharged);
    paid_until_ = std::max(paid_until_, now - charged) + charged / kShare;
    return std::max(0.0, paid_until_ - now - kCredit);
  }

  // Adds processor time to what it has taken in one turn of the loop. Returns whether that is too much.
  bool Overruns(uint64_t turn, double milliseconds) {
    if (std::exchange(turn_, turn) != turn) in_turn_ = 0;
    in_turn_ += std::min(milliseconds, kLongestTurn / 10);
    return in_turn_ > kLongestTurn;
  }

  static constexpr double kLongestTurn = 1000;

 private:
  static constexpr double kShare = 0.5;
  // Starting up, or opening a window, may take the whole loop for this long.
  static constexpr double kCredit = 250;
  // One long step is more likely a listener's, or the garbage collector's, than the child's. `Overruns` caps
  // its steps for the same reason.
  static constexpr double kMostCharged = 500;

  double paid_until_ = 0, in_turn_ = 0;
  uint64_t turn_ = 0;
};

}  // namespace mullion
