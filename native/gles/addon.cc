// The JavaScript face of the GLES renderer. src/ui-process/render/gles/addon.ts describes it.
#include <napi.h>

#include "common/shared.h"
#include "egl/reporting-failure.h"
#include "gles/painter.h"
#include "gles/textures.h"
#include "gles/window-surface.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

template <class Object>
Object* Address(Napi::Value value) {
  bool lossless;
  return reinterpret_cast<Object*>(value.As<Napi::BigInt>().Uint64Value(&lossless));
}

bool IsWayland(Napi::Object native) {
  return native.Get("platform").As<Napi::String>().Utf8Value() == "wayland";
}

std::shared_ptr<EglDisplay> OpenDisplay(Napi::Value place) {
  if (place.IsString()) return std::make_shared<EglDisplay>(place.As<Napi::String>().Utf8Value());
  if (!place.IsObject()) return std::make_shared<EglDisplay>();
  const auto native = place.As<Napi::Object>();
  const bool wayland = IsWayland(native);
  const EGLAttrib screen[] = {EGL_PLATFORM_XCB_SCREEN_EXT,
                              wayland ? 0 : native.Get("screen").As<Napi::Number>().Int32Value(), EGL_NONE};
  auto display =
      wayland
          ? std::make_shared<EglDisplay>(EGL_PLATFORM_WAYLAND_KHR, Address<void>(native["display"]), nullptr)
          : std::make_shared<EglDisplay>(EGL_PLATFORM_XCB_EXT, Address<void>(native["connection"]), screen);
  WindowConfig(*display);
  return display;
}

// A context, and all that lives in it.
struct Driver {
  explicit Driver(std::shared_ptr<EglDisplay> display) : context(std::move(display)) {
    context.MakeCurrent();
    painter = std::make_unique<GlesPainter>();
  }

  // A new context, with the windows and the dma-bufs of one that was lost.
  static std::unique_ptr<Driver> Succeed(Driver& lost) {
    auto next = std::make_unique<Driver>(lost.context.display());
    next->textures.Inherit(lost.textures);
    next->windows = std::move(lost.windows);
    for (const auto& [painter, window] : next->windows) window->MoveTo(next->context);
    return next;
  }

  EglContext context;
  std::unique_ptr<GlesPainter> painter;
  Textures textures;
  std::map<const WindowPainter*, std::unique_ptr<WindowSurface>> windows;
};

// Presenters may outlive the driver, which JavaScript closes.
class DriverPainter : public Painter {
 public:
  // Several renderers may share a thread.
  Driver& Current() {
    if (!driver) throw std::runtime_error("the renderer is closed");
    if (eglGetCurrentContext() != driver->context.handle()) driver->context.MakeCurrent();
    return *driver;
  }

  // A screenshot has no later frame to make up for a reset, so it is drawn again at once.
  void Paint(DrawList list, PixelRows target) override {
    Recover();
    const auto draw = [&](DrawList drawn) {
      Current().textures.Prepare(drawn);
      driver->painter->DrawToMemory(drawn, target);
    };
    draw(list);
    if (driver->context.WasReset()) Recover(), draw(list);
    ThrowIfGlFailed("drawing a frame");
  }

  void Recover() override {
    if (!driver || !Current().context.WasReset()) return;
    driver = Driver::Succeed(*driver);
    for (const auto& [owner, repaint] : on_reset) repaint();
  }

  void Sweep() override {
    if (!driver) return;
    Current().textures.Sweep();
    driver->painter->Sweep();
  }

  std::unique_ptr<Driver> driver;
};

class SurfacePainter : public WindowPainter {
 public:
  explicit SurfacePainter(std::shared_ptr<DriverPainter> painter) : painter_(std::move(painter)) {}

  int BeginFrame(int width, int height) override { return Surface().BeginFrame(width, height); }

  void FinishFrame(DrawList list, const Boxes& changed) override {
    WindowSurface& surface = Surface();
    surface.MakeCurrent();
    painter_->driver->textures.Prepare(list);
    painter_->driver->painter->DrawToWindow(list, surface.buffer_height());
    ThrowIfGlFailed("drawing a frame");
    surface.Swap(changed);
  }

 private:
  WindowSurface& Surface() {
    const auto& windows = painter_->Current().windows;
    const auto found = windows.find(this);
    if (found == windows.end()) throw std::runtime_error("the window is closed");
    return *found->second;
  }

  const std::shared_ptr<DriverPainter> painter_;
};

class Gles : public Napi::ObjectWrap<Gles> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(
        env, "Gles",
        {Method<&Gles::Modifiers>("importableModifiers"), Method<&Gles::ImportDmabuf>("importDmabuf"),
         Method<&Gles::ForgetDmabuf>("forgetDmabuf"), Method<&Gles::OpenWindow>("openWindow"),
         Method<&Gles::CloseWindow>("closeWindow"), InstanceMethod<&Gles::Close>("close")});
  }

  explicit Gles(Info info) : ObjectWrap(info), on_host_(info[0].IsObject()) {
    ReportingFailure(info.Env(), [&] { painter_->driver = std::make_unique<Driver>(OpenDisplay(info[0])); });
    const std::string node = painter_->driver->context.display()->DrmNode();
    if (!node.empty()) info.This().As<Napi::Object>().Set("node", node);
    info.This().As<Napi::Object>().Set("painter", Share<Painter>(info.Env(), painter_));
  }

  // When a thread ends with the renderer open, the host's connection may be gone first, and EGL would use it.
  ~Gles() {
    if (on_host_) static_cast<void>(painter_->driver.release());
  }

 private:
  template <auto kMethod>
  static PropertyDescriptor Method(const char* name) {
    return InstanceMethod<&Gles::Call<kMethod>>(name);
  }

  template <auto kMethod>
  auto Call(Info info) -> decltype((std::declval<Gles&>().*kMethod)(std::declval<Driver&>(), info)) {
    return ReportingFailure(info.Env(), [&] {
      painter_->Recover();
      return (this->*kMethod)(painter_->Current(), info);
    });
  }

  Napi::Value Modifiers(Driver& driver, Info info) {
    return ImportableModifiers(*driver.context.display(), info[0]);
  }

  void ImportDmabuf(Driver& driver, Info info) {
    driver.textures.Import(info[0].As<Napi::Number>(),
                           std::make_unique<DmabufImage>(driver.context.display(), ReadDmabuf(info[1])));
  }

  void ForgetDmabuf(Driver& driver, Info info) {
    if (driver.textures.Forget(info[0].As<Napi::Number>())) driver.painter->ReleaseLastTexture();
  }

  Napi::Value OpenWindow(Driver& driver, Info info) {
    const auto native = info[0].As<Napi::Object>();
    const auto window = std::make_shared<SurfacePainter>(painter_);
    auto surface =
        IsWayland(native)
            ? std::make_unique<WindowSurface>(driver.context, Address<wl_surface>(native["surface"]))
            : std::make_unique<WindowSurface>(driver.context, Address<xcb_connection_t>(native["connection"]),
                                              native.Get("window").As<Napi::Number>().Uint32Value());
    surface->Fit(info[1].As<Napi::Number>(), info[2].As<Napi::Number>());
    driver.windows[window.get()] = std::move(surface);
    return Share<WindowPainter>(info.Env(), window);
  }

  void CloseWindow(Driver& driver, Info info) { driver.windows.erase(Shared<WindowPainter>(info[0]).get()); }
  void Close(Info) { painter_->driver.reset(); }

  const bool on_host_;
  const std::shared_ptr<DriverPainter> painter_ = std::make_shared<DriverPainter>();
};

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["Gles"] = Gles::Class(env);
  return exports;
}

}  // namespace
}  // namespace mullion

using mullion::Init;
NODE_API_MODULE(gles, Init)
