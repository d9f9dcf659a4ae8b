#pragma once

#include <xcb/xcb.h>

#include <deque>
#include <functional>

#include "common/socket-room.h"

namespace mullion {

// xcb waits when it writes to a full socket, and it writes whenever its own buffer is full. So requests reach
// it only while there is room for them, and otherwise wait here, in order.
class Outbox {
 public:
  // What a request counts as, besides its data.
  static constexpr size_t kRequestBytes = 64;
  // xcb writes when it holds 16 descriptors.
  static constexpr size_t kDescriptorBytes = 2048;
  // A socket that has room takes this much, and all that xcb holds, in one write.
  static constexpr size_t kLongestData = 64 * 1024;

  // `request` makes one request of xcb. It must own whatever it reads.
  template <typename Request>
  void Send(xcb_connection_t* xcb, size_t data_bytes, Request request) {
    const size_t bytes = kRequestBytes + data_bytes;
    if (!waiting_.empty() || !MakeRoom(xcb, bytes)) return waiting_.push_back({bytes, std::move(request)});
    request();
  }

  // Returns whether everything has been written.
  bool Flush(xcb_connection_t* xcb) {
    while (!waiting_.empty() && MakeRoom(xcb, waiting_.front().bytes)) {
      waiting_.front().request();
      waiting_.pop_front();
    }
    return waiting_.empty() && Write(xcb);
  }

  size_t size() const { return waiting_.size(); }
  void Clear() { waiting_.clear(); }

 private:
  // Three quarters of xcb's buffer.
  static constexpr size_t kBufferedBytes = 12 * 1024;

  struct Waiting {
    size_t bytes;
    std::function<void()> request;
  };

  bool MakeRoom(xcb_connection_t* xcb, size_t bytes) {
    if (buffered_ + bytes > kBufferedBytes && !(Write(xcb) && HasRoom(xcb_get_file_descriptor(xcb))))
      return false;
    buffered_ += bytes;
    return true;
  }

  bool Write(xcb_connection_t* xcb) {
    if (buffered_ > 0 && !HasRoom(xcb_get_file_descriptor(xcb))) return false;
    xcb_flush(xcb);
    buffered_ = 0;
    return true;
  }

  std::deque<Waiting> waiting_;
  // At least what xcb holds of our requests.
  size_t buffered_ = 0;
};

}  // namespace mullion
