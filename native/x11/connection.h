#pragma once

#include <napi.h>
#include <xcb/xcb.h>

#include <cstdlib>
#include <deque>
#include <memory>
#include <vector>

#include "common/fd-filter.h"
#include "x11/decode.h"
#include "x11/display-address.h"
#include "x11/relay-output.h"

namespace mullion {

// A connection to an X server. Nothing here waits for an answer:
// a request takes a callback, which `receive` calls.
class Connection : public Napi::ObjectWrap<Connection> {
 public:
  static Napi::Function Class(Napi::Env env);
  explicit Connection(const Napi::CallbackInfo& info);

 private:
  using Info = const Napi::CallbackInfo&;
  template <typename T>
  using Malloced = std::unique_ptr<T, decltype(&std::free)>;

  struct Reply {
    uint32_t sequence;
    Napi::Value (*decode)(Napi::Env, const void*);
    Napi::FunctionReference callback;
    // For a reply that has no callback.
    std::weak_ptr<X11RelayOutput> output = {};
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
  void Close(Info info);
  void Collect();
  Reply TakeReply();

  Napi::Value Filter(Info info);
  Napi::Value OpenRelayOutput(Info info);
  bool ReceiveForRelays();

  XcbConnection xcb_ = {nullptr, xcb_disconnect};
  int screen_ = 0;
  ExtensionEvents extension_events_;
  // The first `arrived_` of them have their data.
  std::deque<Reply> replies_;
  size_t arrived_ = 0;
  std::deque<Malloced<xcb_generic_event_t>> events_;
  uint64_t collected_bytes_ = 0;
  std::vector<std::shared_ptr<X11RelayOutput>> relay_outputs_;
  const std::shared_ptr<FdFilter> filter_ =
      std::make_shared<FdFilter>(FdFilter{[this] { return ReceiveForRelays(); }});
};

}  // namespace mullion
