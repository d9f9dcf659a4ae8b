#pragma once

#include <napi.h>

#include <atomic>
#include <thread>

#include "common/fd.h"

namespace mullion {

// Pauses Xwayland while we are behind in reading its Wayland socket. It never waits for us by itself: it
// exits when that socket is full. The watch has a thread of its own, because our loop may be busy for any
// time.
class Brake : public Napi::ObjectWrap<Brake> {
 public:
  static Napi::Function Class(Napi::Env env);
  // src/ui-process/hosts/x11/addon.ts describes the arguments.
  explicit Brake(const Napi::CallbackInfo& info);
  ~Brake() { Close(); }

 private:
  void Pause(const Napi::CallbackInfo& info);
  void Run();
  void CloseFromScript(const Napi::CallbackInfo&) { Close(); }
  void Close();

  const pid_t pid_;
  Fd socket_, epoll_, wake_;
  std::atomic<double> paused_until_ = 0;
  std::atomic<bool> closing_ = false;
  std::thread thread_;
};

}  // namespace mullion
