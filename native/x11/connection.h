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

namespace mullion {

// A connection to an X server. Nothing here waits for an answer:
// a request takes a callback, which `receive` calls.
class Connection : public Napi::ObjectWrap<Connection> {
 public:
  static Napi::Function Class(Napi::Env env);
  explicit Connection(const Napi::CallbackInfo& info);
  ~Connection() { Disconnect(); }

  // For sinks, which are closed before the connection is.
  xcb_connection_t* xcb() const { return xcb_.get(); }
  // Calls `done`, with no JavaScript, when the server has carried out every request so far.
  void RoundTrip(std::function<void()> done);
  // Returns true if `receive` has work that the socket will not announce.
  bool FlushRequests();
  // Copies a box of pixels to the same place in a drawable, in strips that each fit a request.
  void PutRows(xcb_drawable_t drawable, xcb_gcontext_t gc, uint8_t depth, PixelRows rows, const Box& box);

 private:
  using Info = const Napi::CallbackInfo&;
  template <typename T>
  using Malloced = std::unique_ptr<T, decltype(&std::free)>;

  struct Reply {
    uint32_t sequence;
    Napi::Value (*decode)(Napi::Env, const void*);
    Napi::FunctionReference callback;
    // For a reply that has no callback.
    std::function<void()> done = {};
    Malloced<void> data = {nullptr, std::free};
  };

  static std::vector<PropertyDescriptor> Requests();
  template <auto Function>
  Napi::Value Request(Info info);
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
  FrameSinks sinks_;
};

}  // namespace mullion
