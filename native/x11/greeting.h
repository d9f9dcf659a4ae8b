#pragma once

#include <napi.h>

#include <memory>

#include "x11/display-address.h"

namespace mullion {

// The opening of a connection, for which xcb waits: the server's greeting and its list of extensions. It runs
// on a thread that nobody joins, so a server that never answers holds up nothing, not even our exit.
class Greeting : public Napi::ObjectWrap<Greeting> {
 public:
  struct Result {
    XcbConnection xcb = {nullptr, xcb_disconnect};
    int screen = 0;
  };

  static Napi::Function Class(Napi::Env env);
  // Takes a display's address or a connected socket, and a descriptor that it closes when it has finished.
  explicit Greeting(const Napi::CallbackInfo& info);

  // Throws unless it has finished.
  Result Take(Napi::Env env);

 private:
  struct Progress;

  void Abandon(const Napi::CallbackInfo&) { progress_.reset(); }

  std::shared_ptr<Progress> progress_;
};

}  // namespace mullion
