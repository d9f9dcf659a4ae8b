#pragma once

#include <napi.h>
#include <xcb/xcb.h>

#include <cstdlib>
#include <deque>
#include <memory>
#include <vector>

#include "common/fd-filter.h"
#include "frames/sink.h"
#include "x11/decode.h"
#include "x11/display-address.h"
#include "x11/outbox.h"

namespace mullion {

// A connection to an X server. Nothing here waits for the server: a request goes through the outbox, and
// takes a callback, which `receive` calls.
class Connection : public Napi::ObjectWrap<Connection> {
 public:
  static Napi::Function Class(Napi::Env env);
  explicit Connection(const Napi::CallbackInfo& info);
  ~Connection() { Disconnect(); }

  // For sinks, which are closed before the connection is. Calls a function of xcb's whose arguments are
  // numbers.
  template <auto Function, typename... Arguments>
  void Send(Arguments... arguments) {
    Queue(0, [=, xcb = xcb_.get()] { Function(xcb, arguments...); });
  }
  uint32_t NewId() { return xcb_ ? xcb_generate_id(xcb_.get()) : 0; }
  // Read-only. The descriptor stays the caller's. Returns false if none is left for a copy.
  bool AttachSegment(uint32_t segment, int fd);
  // Calls `done`, with no JavaScript, when the server has carried out every request so far.
  void RoundTrip(std::function<void()> done);
  // Returns the bits of what JavaScript has to do.
  int FlushRequests();
  // Copies a box of pixels to the same place in a drawable, in strips that each fit a request.
  void PutRows(xcb_drawable_t drawable, xcb_gcontext_t gc, uint8_t depth, PixelRows rows, const Box& box,
               const std::shared_ptr<const void>& owner_of_rows);

 private:
  using Info = const Napi::CallbackInfo&;
  template <typename T>
  using Malloced = std::unique_ptr<T, decltype(&std::free)>;

  enum Chore { kReceive = 1, kAwaitRoom = 2 };

  struct Reply {
    uint32_t sequence;
    Napi::Value (*decode)(Napi::Env, const void*);
    Napi::FunctionReference callback;
    // For a reply that has no callback.
    std::function<void()> done = {};
    Malloced<void> data = {nullptr, std::free};
  };

  template <typename Request>
  void Queue(size_t data_bytes, Request request) {
    if (xcb_ && !IsOverrun()) outbox_.Send(xcb_.get(), data_bytes, std::move(request));
  }
  bool IsOverrun();

  static std::vector<PropertyDescriptor> Requests();
  template <auto Function>
  void Request(Info info);
  void ShmAttach(Info info);
  void PutPixels(Info info);

  Napi::Value Describe(Info info);
  Napi::Value GenerateId(Info info);
  Napi::Value Flush(Info info);
  Napi::Value Receive(Info info);
  void Close(Info) { Disconnect(); }
  void Disconnect();
  void Collect();
  Reply TakeReply();

  Napi::Value Filter(Info info);
  Napi::Value OpenSink(Info info);
  bool ReceiveForSinks();

  XcbConnection xcb_ = {nullptr, xcb_disconnect};
  int screen_ = 0;
  ExtensionEvents extension_events_;
  // The first `arrived_` of them have their data.
  std::deque<Reply> replies_;
  size_t arrived_ = 0;
  std::deque<Malloced<xcb_generic_event_t>> events_;
  uint64_t collected_bytes_ = 0;
  Outbox outbox_;
  bool overrun_ = false;
  // The last turn ended before everything was delivered.
  bool cut_short_ = false;
  FrameSinks sinks_;
};

}  // namespace mullion
