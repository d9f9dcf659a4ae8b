#include "x11/greeting.h"

#include <atomic>
#include <optional>
#include <system_error>
#include <thread>

#include "common/fd.h"
#include "x11/decode.h"

namespace mullion {
namespace {

// xcb waits for an extension's numbers before the first request of it, unless it knows them.
void LookUpExtensions(xcb_connection_t* xcb) {
  xcb_extension_t* const wanted[] = {&xcb_shm_id, &xcb_xkb_id, &xcb_xfixes_id, &xcb_render_id, &composite_id};
  for (xcb_extension_t* extension : wanted) xcb_prefetch_extension_data(xcb, extension);
  for (xcb_extension_t* extension : wanted) xcb_get_extension_data(xcb, extension);
}

}  // namespace

struct Greeting::Progress {
  Result result;
  std::atomic<bool> finished = false;
};

Napi::Function Greeting::Class(Napi::Env env) {
  return DefineClass(env, "Greeting", {InstanceMethod<&Greeting::Abandon>("abandon")});
}

Greeting::Greeting(const Napi::CallbackInfo& info)
    : ObjectWrap(info), progress_(std::make_shared<Progress>()) {
  Fd notice(info[1].As<Napi::Number>()), socket;
  std::optional<DisplayAddress> address;
  if (info[0].IsNumber()) {
    socket.Reset(info[0].As<Napi::Number>());
  } else {
    address.emplace(info[0]);
  }
  auto greet = [progress = progress_, notice = std::move(notice), socket = std::move(socket),
                address]() mutable {
    Result& result = progress->result;
    result.xcb = address ? address->Connect(&result.screen)
                         : XcbConnection(xcb_connect_to_fd(socket.Release(), nullptr), xcb_disconnect);
    LookUpExtensions(result.xcb.get());
    progress->finished = true;
  };
  try {
    std::thread(std::move(greet)).detach();
  } catch (const std::system_error& error) {
    throw Napi::Error::New(info.Env(), std::string("no thread could be started: ") + error.what());
  }
}

Greeting::Result Greeting::Take(Napi::Env env) {
  if (!progress_ || !progress_->finished) throw Napi::Error::New(env, "the greeting has not finished");
  return std::move(std::exchange(progress_, nullptr)->result);
}

}  // namespace mullion
