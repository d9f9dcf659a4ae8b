// Lets a test stand on either side of the native seams of a frame: it can drive a host's sink as a presenter
// would, play a sink for a presenter, or watch what passes between the real ones.
#include "common/bind.h"
#include "frames/draw-list.h"
#include "frames/sink.h"

namespace mullion {

template <>
struct FromScript<Box> {
  static Box Convert(Napi::Value rect) {
    const int x = Field<int>(rect, "x"), y = Field<int>(rect, "y");
    return {x, y, x + Field<int>(rect, "width"), y + Field<int>(rect, "height")};
  }
};

template <>
struct FromScript<HostPlane> {
  static HostPlane Convert(Napi::Value plane) {
    return {reinterpret_cast<const void*>(Field<int64_t>(plane, "key")),
            Field<std::shared_ptr<Buffer>>(plane, "buffer"), Field<Box>(plane, "area"),
            Field<Boxes>(plane, "damage")};
  }
};

template <>
Napi::Value ToScript(Napi::Env env, const Box& box) {
  auto rect = Napi::Object::New(env);
  rect["x"] = box.x1;
  rect["y"] = box.y1;
  rect["width"] = box.width();
  rect["height"] = box.height();
  return rect;
}

template <>
Napi::Value ToScript(Napi::Env env, const HostPlane& plane) {
  auto object = Napi::Object::New(env);
  object["key"] = reinterpret_cast<int64_t>(plane.key);
  object["buffer"] = plane.buffer->id;
  object["area"] = ToScript(env, plane.area);
  object["damage"] = ToScript(env, plane.damage);
  return object;
}

namespace {

using Info = const Napi::CallbackInfo&;
using Planes = std::vector<HostPlane>;

// An object of the test's. Its methods may be called while no JavaScript is running.
class Script {
 public:
  explicit Script(Napi::Value object) : object_(Napi::Persistent(object.As<Napi::Object>())) {
    object_.SuppressDestruct();
  }

  // Converts the result with `read`. What the method throws becomes a driver's failure.
  template <typename Read, typename... Arguments>
  auto Ask(Read read, const char* name, const Arguments&... arguments) try {
    Napi::HandleScope scope(object_.Env());
    const auto method = object_.Get(name).As<Napi::Function>();
    return read(method.Call(object_.Value(), {ToScript(object_.Env(), arguments)...}));
  } catch (const Napi::Error& error) {
    Napi::HandleScope scope(object_.Env());
    throw std::runtime_error(error.Message());
  }

  template <typename... Arguments>
  void Tell(const char* name, const Arguments&... arguments) {
    Ask([](Napi::Value) {}, name, arguments...);
  }

  void TellPresented(const Boxes* painted, const Planes& planes) {
    painted ? Tell("present", planes, *painted) : Tell("present", planes);
  }

 private:
  Napi::ObjectReference object_;
};

// A host, or an EGL window on one, that is written in JavaScript.
class ScriptedSink : public FrameSink, public WindowPainter {
 public:
  ScriptedSink(Napi::Value script, std::shared_ptr<Painter> painter) : script_(script), painter_(painter) {}

  bool Accepts(const std::shared_ptr<Buffer>&, const Box&) override {
    return script_.Ask(FromScript<bool>::Convert, "acceptsPlane");
  }
  std::optional<HostCanvas> Acquire(bool) override { return Canvas("acquire"); }
  void Present(const Boxes* painted, const Planes& planes) override {
    script_.TellPresented(painted, planes);
  }
  bool Flush() override { return false; }
  void Close() override {}

  int BeginFrame(int, int) override { return Canvas("waitForBuffer")->age; }
  void FinishFrame(DrawList list, const Boxes& changed) override {
    painter_->Paint(std::move(list), Canvas("acquire")->rows);
    swapped_ = changed;
  }
  void PresentSwap(const std::function<void()>& swap, const Planes& planes) override {
    if (!swap) return Present(nullptr, planes);
    swap();
    // As on Wayland, planes hide whatever is swapped below them.
    for (const HostPlane& plane : planes) swapped_ = Subtract(swapped_, {plane.area});
    Present(&swapped_, planes);
  }

 private:
  std::optional<HostCanvas> Canvas(const char* method) {
    const auto read = [&](Napi::Value canvas) -> std::optional<HostCanvas> {
      if (canvas.IsUndefined()) return std::nullopt;
      const auto pixels = Field<Napi::Value>(canvas, "pixels");
      return HostCanvas{UnwrapPixels(pixels, window.x2, window.y2, Access::kWrite),
                        Field<int>(canvas, "age")};
    };
    return script_.Ask(read, method);
  }

  Script script_;
  std::shared_ptr<Painter> painter_;
  Boxes swapped_;
};

class WatchedSink : public FrameSink {
 public:
  WatchedSink(std::shared_ptr<FrameSink> sink, Napi::Value script) : sink_(sink), script_(script) {
    paces_frames = sink->paces_frames;
  }

  bool Accepts(const std::shared_ptr<Buffer>& buffer, const Box& area) override {
    return Real().Accepts(buffer, area);
  }
  std::optional<HostCanvas> Acquire(bool afresh) override {
    script_.Tell("acquire");
    return Real().Acquire(afresh);
  }
  void FreeCanvases() override { Real().FreeCanvases(); }
  void Present(const Boxes* painted, const Planes& planes) override {
    script_.TellPresented(painted, planes);
    Real().Present(painted, planes);
  }
  void PresentSwap(const std::function<void()>& swap, const Planes& planes) override {
    const Boxes whole = {window};
    script_.TellPresented(swap ? &whole : nullptr, planes);
    Real().PresentSwap(swap, planes);
    busy = sink_->busy;
  }
  // It follows every frame.
  bool Flush() override {
    const bool unread = Real().Flush();
    busy = sink_->busy;
    return unread;
  }
  void Prod() override { Real().Prod(); }
  void Close() override { Real().Close(); }

 private:
  FrameSink& Real() {
    sink_->window = window;
    sink_->swaps = swaps;
    return *sink_;
  }

  std::shared_ptr<FrameSink> sink_;
  Script script_;
};

// Tells of each draw list's damage, and of how many of its layers have pixels to read.
class WatchedPainter : public Painter, public WindowPainter {
 public:
  WatchedPainter(Info info)
      : painter_(Shared<Painter>(info[0])), window_(Shared<WindowPainter>(info[1])), script_(info[2]) {}

  void Paint(DrawList list, PixelRows target) override { painter_->Paint(Told(std::move(list)), target); }
  int BeginFrame(int width, int height) override { return window_->BeginFrame(width, height); }
  void FinishFrame(DrawList list, const Boxes& changed) override {
    window_->FinishFrame(Told(std::move(list)), changed);
  }

 private:
  DrawList Told(DrawList list) {
    const auto reads = [](const DrawLayer& layer) { return !layer.solid; };
    script_.Tell("draw", list.damage, std::count_if(list.layers.begin(), list.layers.end(), reads));
    return list;
  }

  std::shared_ptr<Painter> painter_;
  std::shared_ptr<WindowPainter> window_;
  Script script_;
};

// The first two arguments are a sink and its window's rectangle.
FrameSink& SinkOf(Info info) {
  FrameSink& sink = *Shared<FrameSink>(info[0]);
  sink.window = FromScript<Box>::Convert(info[1]);
  return sink;
}

Napi::Value Acquire(Info info) {
  FrameSink& sink = SinkOf(info);
  const auto canvas = sink.Acquire(info[2].ToBoolean());
  if (!canvas) return info.Env().Undefined();
  auto object = Napi::Object::New(info.Env());
  object["stride"] = canvas->rows.stride * 4;
  object["bytes"] =
      Napi::ArrayBuffer::New(info.Env(), canvas->rows.data, canvas->rows.stride * 4 * sink.window.y2);
  object["age"] = canvas->age;
  return object;
}

Napi::Value Present(Info info) {
  FrameSink& sink = SinkOf(info);
  const Boxes painted = info[2].IsUndefined() ? Boxes{} : FromScript<Boxes>::Convert(info[2]);
  sink.Present(info[2].IsUndefined() ? nullptr : &painted, FromScript<Planes>::Convert(info[3]));
  return ToScript(info.Env(), sink.Flush());
}

Napi::Value WatchSink(Info info) {
  const auto real = Shared<FrameSink>(info[0]);
  const std::shared_ptr<FrameSink> watched = std::make_shared<WatchedSink>(real, info[1]);
  real->on_ready = [weak = std::weak_ptr(watched), &busy = real->busy] {
    const auto sink = weak.lock();
    if (sink) sink->busy = busy, sink->on_ready();
  };
  return Share(info.Env(), watched);
}

// Returns it as both of the things that it is.
template <typename First, typename Second, typename Object>
Napi::Value ShareAs(Napi::Env env, std::shared_ptr<Object> object) {
  return ToScript(env, std::vector<Napi::Value>{Share<First>(env, object), Share<Second>(env, object)});
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  const auto add = [&](const char* name, auto function) {
    exports[name] = Napi::Function::New(env, function);
  };
  add("accepts", [](Info info) {
    const auto buffer = Shared<Buffer>(info[2]);
    return ToScript(info.Env(), SinkOf(info).Accepts(buffer, FromScript<Box>::Convert(info[3])));
  });
  add("acquire", Acquire);
  add("present", Present);
  add("busy", [](Info info) { return ToScript(info.Env(), Shared<FrameSink>(info[0])->busy); });
  add("noticeWhenReady", [](Info info) {
    Shared<FrameSink>(info[0])->on_ready = [loop = Shared<FrameLoop>(info[1]),
                                            id = FromScript<int>::Convert(info[2])] {
      loop->Notify(id, Notice::kRepaintDue);
    };
  });
  add("scriptSink", [](Info info) {
    const auto sink = std::make_shared<ScriptedSink>(info[0], Shared<Painter>(info[1]));
    return ShareAs<FrameSink, WindowPainter>(info.Env(), sink);
  });
  add("watchSink", WatchSink);
  add("watchPainter", [](Info info) {
    return ShareAs<Painter, WindowPainter>(info.Env(), std::make_shared<WatchedPainter>(info));
  });
  return exports;
}

}  // namespace
}  // namespace mullion

using mullion::Init;
NODE_API_MODULE(seams, Init)
