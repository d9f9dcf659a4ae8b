// Calls JavaScript from Node's own loop when a descriptor is ready.
#include <uv.h>

#include "common/fd-filter.h"
#include "common/shared.h"
#include "system/system.h"

namespace mullion {
namespace {

class FdWatch : public Napi::ObjectWrap<FdWatch> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(env, "FdWatch",
                       {InstanceMethod<&FdWatch::SetEvents>("setEvents"),
                        InstanceMethod<&FdWatch::CloseFromScript>("close")});
  }

  explicit FdWatch(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        callback_(Napi::Persistent(info[1].As<Napi::Function>())),
        context_(info.Env(), "mullion.FdWatch") {
    filter_ = Shared<FdFilter>(info[2]);
    uv_loop_t* loop = nullptr;
    napi_get_uv_event_loop(info.Env(), &loop);
    auto poll = std::make_unique<Poll>();
    if (const int error = uv_poll_init(loop, &poll->handle, info[0].As<Napi::Number>())) {
      throw Napi::Error::New(info.Env(), std::string("cannot watch the descriptor: ") + uv_strerror(error));
    }
    poll_ = poll.release();
    poll_->handle.data = poll_;
    poll_->owner = this;
    napi_add_async_cleanup_hook(info.Env(), OnEnvironmentEnd, poll_, &poll_->cleanup);
    uv_poll_start(&poll_->handle, UV_READABLE, OnReady);
    Ref();
  }

  ~FdWatch() { Close(); }

 private:
  // Outlives the watch: libuv finishes with a handle on a later turn of the loop.
  struct Poll {
    uv_poll_t handle;
    FdWatch* owner;
    napi_async_cleanup_hook_handle cleanup;
  };

  static void OnReady(uv_poll_t* handle, int status, int events) {
    FdWatch* self = static_cast<Poll*>(handle->data)->owner;
    const auto filter = self->filter_;
    if (filter && status == 0 && events == UV_READABLE && filter->handle()) return;
    // The filter may have run JavaScript, which may have closed the watch.
    if (!static_cast<Poll*>(handle->data)->owner) return;
    Napi::Env env = self->Env();
    Napi::HandleScope scope(env);
    // An error on the descriptor surfaces in the read that follows.
    napi_value argument = Napi::Number::New(env, status < 0 ? UV_READABLE : events);
    napi_make_callback(env, self->context_, self->Value(), self->callback_.Value(), 1, &argument, nullptr);
    if (env.IsExceptionPending()) {
      napi_value error;
      napi_get_and_clear_last_exception(env, &error);
      napi_fatal_exception(env, error);
    }
  }

  static void OnEnvironmentEnd(napi_async_cleanup_hook_handle, void* data) {
    if (FdWatch* owner = static_cast<Poll*>(data)->owner) owner->Close();
  }

  void SetEvents(const Napi::CallbackInfo& info) {
    if (poll_) uv_poll_start(&poll_->handle, info[0].As<Napi::Number>(), OnReady);
  }

  void CloseFromScript(const Napi::CallbackInfo&) {
    if (!poll_) return;
    Close();
    callback_.Reset();
    Unref();
  }

  void Close() {
    if (!poll_) return;
    poll_->owner = nullptr;
    uv_close(reinterpret_cast<uv_handle_t*>(&poll_->handle), [](uv_handle_t* handle) {
      std::unique_ptr<Poll> poll(static_cast<Poll*>(handle->data));
      napi_remove_async_cleanup_hook(poll->cleanup);
    });
    poll_ = nullptr;
  }

  Napi::FunctionReference callback_;
  Napi::AsyncContext context_;
  std::shared_ptr<FdFilter> filter_;
  Poll* poll_ = nullptr;
};

}  // namespace

void ExportFdWatch(Napi::Env env, Napi::Object exports) { exports["FdWatch"] = FdWatch::Class(env); }

}  // namespace mullion
