// The per-frame state of pictures and windows. src/ui-process/buffers/frame-loop.ts describes it.
#include <uv.h>

#include "common/bind.h"
#include "frames/presenter.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

// Empties a FrameLoop each time that Node's loop is about to sleep. It lasts as long as the thread.
struct LoopHook {
  uv_prepare_t handle;
  std::shared_ptr<FrameLoop> loop;
  Napi::FunctionReference deliver;
  std::optional<Napi::AsyncContext> context;
  napi_async_cleanup_hook_handle cleanup;

  // Notices go first: a listener must see a released buffer before its client is told of it.
  void Run() {
    do {
      if (loop->HasNotices() && !Deliver()) return;
    } while (loop->RunTask() || loop->HasNotices());
  }

  // Returns false if the thread is ending.
  bool Deliver() {
    const Napi::Env env = deliver.Env();
    Napi::HandleScope scope(env);
    if (napi_make_callback(env, *context, env.Global(), deliver.Value(), 0, nullptr, nullptr) == napi_ok)
      return true;
    napi_value error;
    if (env.IsExceptionPending() && napi_get_and_clear_last_exception(env, &error) == napi_ok)
      napi_fatal_exception(env, error);
    return false;
  }

  static void End(napi_async_cleanup_hook_handle, void* data) {
    auto* hook = static_cast<LoopHook*>(data);
    hook->context.reset();
    hook->deliver.Reset();
    hook->loop->Close();
    uv_close(reinterpret_cast<uv_handle_t*>(&hook->handle), [](uv_handle_t* handle) {
      const std::unique_ptr<LoopHook> ended(static_cast<LoopHook*>(handle->data));
      napi_remove_async_cleanup_hook(ended->cleanup);
    });
  }
};

Napi::Value CreateLoop(Info info) {
  auto* hook =
      new LoopHook{{}, std::make_shared<FrameLoop>(), Napi::Persistent(info[0].As<Napi::Function>()), {}, {}};
  hook->context.emplace(info.Env(), "mullion.FrameLoop");
  uv_loop_t* node_loop = nullptr;
  napi_get_uv_event_loop(info.Env(), &node_loop);
  uv_prepare_init(node_loop, &hook->handle);
  hook->handle.data = hook;
  uv_prepare_start(&hook->handle, [](uv_prepare_t* handle) { static_cast<LoopHook*>(handle->data)->Run(); });
  uv_unref(reinterpret_cast<uv_handle_t*>(&hook->handle));
  napi_add_async_cleanup_hook(info.Env(), LoopHook::End, hook, &hook->cleanup);
  return Share(info.Env(), hook->loop);
}

Napi::Value CreateBuffer(Info info) {
  const Napi::Value facts = info[1];
  const auto buffer = std::make_shared<Buffer>();
  buffer->loop = Shared<FrameLoop>(info[0]);
  buffer->id = Field<int>(facts, "id");
  buffer->kind = static_cast<Buffer::Kind>(Field<int>(facts, "kind"));
  buffer->box = {0, 0, Field<int>(facts, "width"), Field<int>(facts, "height")};
  buffer->fourcc = Field<uint32_t>(facts, "fourcc");
  if (buffer->kind == Buffer::kShm)
    buffer->decoder = AvailableDecoders()[0].find(buffer->fourcc, buffer->box.y2);
  buffer->color = Field<uint32_t>(facts, "color");
  buffer->has_alpha = Field<bool>(facts, "hasAlpha");
  buffer->red_first = Field<bool>(facts, "redFirst");
  buffer->upside_down = Field<bool>(facts, "upsideDown");
  bool lossless;
  buffer->modifier = Field<Napi::Value>(facts, "modifier").As<Napi::BigInt>().Uint64Value(&lossless);
  for (const Napi::Value plane : Field<std::vector<Napi::Value>>(facts, "planes")) {
    buffer->planes.push_back(
        {Field<int>(plane, "fd"), Field<uint32_t>(plane, "offset"), Field<uint32_t>(plane, "stride")});
  }
  return Share(info.Env(), buffer);
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  const auto add = [&](const char* name, auto function) {
    exports[name] = Napi::Function::New(env, function);
  };
  add("createLoop", CreateLoop);
  Bind(exports, "takeNotice", &FrameLoop::TakeNotice);
  Bind(exports, "latestSerial", &FrameLoop::Serial);

  add("createBuffer", CreateBuffer);
  add("mapBuffer", [](Info info) { Shared<Buffer>(info[0])->memory = &UnwrapMapping(info[1]); });
  Bind(exports, "lock", &Buffer::Lock);
  Bind(exports, "unlock", &Buffer::Unlock);
  Bind(exports, "locks", &Buffer::Locks);
  Bind(exports, "hostLocks", &Buffer::HostLocks);
  Bind(exports, "drop", &Buffer::Drop);
  Bind(exports, "setKnown", &Buffer::SetKnown);
  Bind(exports, "reportReleases", &Buffer::ReportReleases);

  add("createPicture", [](Info info) {
    return Share(info.Env(),
                 std::make_shared<Picture>(Shared<FrameLoop>(info[0]), info[1].As<Napi::Number>()));
  });
  Bind(exports, "show", &Picture::Show);
  Bind(exports, "peek", &Picture::Peek);
  Bind(exports, "copyInto", &Picture::CopyInto);
  Bind(exports, "markPicturePresented", &Picture::MarkPresented);
  Bind(exports, "sendPictureFrame", &Picture::SendFrame);
  Bind(exports, "reportUpdates", &Picture::ReportUpdates);
  Bind(exports, "reportFrames", &Picture::ReportFrames);
  Bind(exports, "bufferId", &Picture::BufferId);
  Bind(exports, "attachedId", &Picture::AttachedId);
  Bind(exports, "serial", &Picture::Serial);
  Bind(exports, "counts", &Picture::Counts);
  Bind(exports, "lastDamage", &Picture::LastDamage);

  add("createStack", [](Info info) { return Share(info.Env(), std::make_shared<LayerStack>()); });
  Bind(exports, "resize", &LayerStack::Resize);
  Bind(exports, "createLayer", &LayerStack::CreateLayer);
  Bind(exports, "place", &Layer::Place);
  Bind(exports, "setDuties", &Layer::SetDuties);
  Bind(exports, "restack", &LayerStack::Restack);
  Bind(exports, "invalidate", &LayerStack::Invalidate);
  Bind(exports, "takeChanges", &LayerStack::TakeChanges);
  Bind(exports, "paintAll", &LayerStack::PaintAll);

  add("createPresenter", [](Info info) { return Share(info.Env(), Presenter::Create(info[0])); });
  Bind(exports, "timer", &Presenter::Timer);
  Bind(exports, "timerFilter", &Presenter::TimerFilter);
  Bind(exports, "request", &Presenter::Request);
  Bind(exports, "setInterval", &Presenter::SetInterval);
  Bind(exports, "setAttended", &Presenter::SetAttended);
  Bind(exports, "reportRepaints", &Presenter::ReportRepaints);
  Bind(exports, "takeTurn", &Presenter::TakeTurn);
  Bind(exports, "repaint", &Presenter::Repaint);
  Bind(exports, "markPresented", &Presenter::MarkPresented);
  Bind(exports, "sendFrame", &Presenter::SendFrame);
  Bind(exports, "busy", &Presenter::Busy);
  Bind(exports, "time", &Presenter::Time);
  Bind(exports, "presentedSerial", &Presenter::PresentedSerial);
  Bind(exports, "failure", &Presenter::Failure);
  Bind(exports, "closePresenter", &Presenter::Close);
  Bind(exports, "closeSink", &FrameSink::Close);
  return exports;
}

}  // namespace
}  // namespace mullion

using mullion::Init;
NODE_API_MODULE(frames, Init)
