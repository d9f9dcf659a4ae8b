#pragma once

#include <napi.h>

#include <array>
#include <deque>
#include <functional>
#include <memory>
#include <utility>

namespace mullion {

// What native code tells JavaScript of an object. src/ui-process/buffers/frame-loop.ts has the same list.
enum class Notice {
  kReleased,
  kDisposed,
  kUpdated,
  kFrameSent,
  kRepaintDue,
  kRepainted,
  kFailed,
  kUnread,
  kCount
};

// The work that a thread has put off until just before Node's loop sleeps. Code that handles frames never
// calls JavaScript: it leaves a notice here, which is delivered when nothing is half done.
class FrameLoop {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 1};

  void Notify(int subject, Notice notice) {
    notices_.push_back(double(subject) * int(Notice::kCount) + int(notice));
  }
  bool HasNotices() const { return !notices_.empty(); }

  // Zero if there is none.
  double TakeNotice() {
    if (notices_.empty()) return 0;
    const double notice = notices_.front();
    notices_.pop_front();
    return notice;
  }

  // Calls the method once, however often it is asked for meanwhile. `queued` is the object's own flag. A
  // task that is `last` waits for all that are not, so that a client hears of a whole frame at once.
  template <typename Object>
  void Defer(std::shared_ptr<Object> object, void (Object::*method)(), bool& queued, bool last = false) {
    if (closed_ || std::exchange(queued, true)) return;
    tasks_[last].push_back([object = std::move(object), method, &queued] {
      queued = false;
      (*object.*method)();
    });
  }

  // Returns false if there was no task.
  bool RunTask() {
    auto& tasks = tasks_[tasks_[0].empty()];
    if (tasks.empty()) return false;
    const auto task = std::move(tasks.front());
    tasks.pop_front();
    task();
    return true;
  }

  // The thread is ending.
  void Close() {
    closed_ = true;
    std::exchange(tasks_, {});
  }

  // Serials grow across all pictures, so any later change has a higher one than `Serial` gives now.
  double NextSerial() { return ++serial_; }
  double Serial() { return serial_; }

 private:
  std::deque<double> notices_;
  std::array<std::deque<std::function<void()>>, 2> tasks_;
  double serial_ = 0;
  bool closed_ = false;
};

}  // namespace mullion
