// The JavaScript face of the GLES renderer. src/ui-process/render/gles/addon.ts describes it.
#include <napi.h>

#include <map>

#include "egl/dmabuf-image.h"
#include "egl/reporting-failure.h"
#include "gles/painter.h"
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

std::vector<Box> ReadRects(Napi::Value value, int width, int height) {
  const auto rects = value.As<Napi::Array>();
  std::vector<Box> boxes;
  for (uint32_t i = 0; i < rects.Length(); i++) {
    const auto rect = rects.Get(i).As<Napi::Object>();
    const auto field = [&](const char* name) { return rect.Get(name).As<Napi::Number>().DoubleValue(); };
    const auto within = [](double edge, int end) {
      return edge > 0 ? static_cast<int>(std::min<double>(edge, end)) : 0;
    };
    const double x = field("x"), y = field("y");
    const Box box = {within(x, width), within(y, height), within(x + field("width"), width),
                     within(y + field("height"), height)};
    if (!box.empty()) boxes.push_back(box);
  }
  return boxes;
}

void ThrowIfGlFailed(const std::string& what) {
  if (const GLenum error = glGetError())
    throw std::runtime_error(what + " failed with GL error " + std::to_string(error));
}

class Driver {
 public:
  explicit Driver(Napi::Value place) : context_(OpenDisplay(place)) {
    context_.MakeCurrent();
    painter_ = std::make_unique<GlesPainter>();
  }

  const EglDisplay& display() const { return *context_.display(); }

  // Several renderers may share a thread.
  void MakeCurrent() const {
    if (eglGetCurrentContext() != context_.handle()) context_.MakeCurrent();
  }

  Napi::Value Modifiers(Info info) { return ImportableModifiers(display(), info[0]); }

  Napi::Value NewTexture(Info info) {
    const GLuint texture = CreateTexture();
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, info[0].As<Napi::Number>(), info[1].As<Napi::Number>());
    return Checked(info, texture, "making a texture");
  }

  void Upload(Info info) {
    const int width = info[2].As<Napi::Number>(), height = info[3].As<Napi::Number>();
    const std::vector<Box> boxes = ReadRects(info[4], width, height);
    const PixelRows rows = UnwrapPixels(info[1], width, height, Access::kRead);
    glBindTexture(GL_TEXTURE_2D, info[0].As<Napi::Number>());
    glPixelStorei(GL_UNPACK_ROW_LENGTH, rows.stride);
    for (const Box& box : boxes) {
      glTexSubImage2D(GL_TEXTURE_2D, 0, box.x1, box.y1, box.width(), box.height(), GL_RGBA, GL_UNSIGNED_BYTE,
                      rows.data + box.y1 * rows.stride + box.x1);
    }
    ThrowIfGlFailed("uploading pixels");
  }

  Napi::Value ImportDmabuf(Info info) {
    auto image = std::make_unique<DmabufImage>(context_.display(), ReadDmabuf(info[0]));
    const GLuint texture = CreateTexture();
    image->AttachToTexture();
    const Napi::Value name = Checked(info, texture, "making a texture of the dma-buf");
    images_[texture] = std::move(image);
    return name;
  }

  void DeleteTexture(Info info) {
    const GLuint texture = info[0].As<Napi::Number>();
    glDeleteTextures(1, &texture);
    if (images_.erase(texture)) painter_->ReleaseLastTexture();
  }

  void Paint(Info info) {
    const DrawList list = ReadList(info[0]);
    painter_->DrawToMemory(list, UnwrapPixels(info[1], list.width, list.height, Access::kWrite));
    ThrowIfGlFailed("drawing a frame");
  }

  Napi::Value OpenWindow(Info info) {
    const auto native = info[0].As<Napi::Object>();
    windows_[++last_window_] =
        IsWayland(native)
            ? std::make_unique<WindowSurface>(context_, Address<wl_surface>(native["surface"]))
            : std::make_unique<WindowSurface>(context_, Address<xcb_connection_t>(native["connection"]),
                                              native.Get("window").As<Napi::Number>().Uint32Value());
    return Napi::Number::New(info.Env(), last_window_);
  }

  Napi::Value BeginFrame(Info info) {
    return Napi::Number::New(info.Env(),
                             Window(info).BeginFrame(info[1].As<Napi::Number>(), info[2].As<Napi::Number>()));
  }

  void FinishFrame(Info info) {
    WindowSurface& window = Window(info);
    const DrawList list = ReadList(info[1]);
    window.MakeCurrent();
    painter_->DrawToWindow(list, window.buffer_height());
    ThrowIfGlFailed("drawing a frame");
    window.Swap(ReadRects(info[2], list.width, list.height));
  }

  void CloseWindow(Info info) { windows_.erase(info[0].As<Napi::Number>()); }

 private:
  static Napi::Value Checked(Info info, GLuint texture, const char* what) {
    try {
      ThrowIfGlFailed(what);
    } catch (...) {
      glDeleteTextures(1, &texture);
      throw;
    }
    return Napi::Number::New(info.Env(), texture);
  }

  WindowSurface& Window(Info info) {
    const auto found = windows_.find(info[0].As<Napi::Number>());
    if (found == windows_.end()) throw std::runtime_error("the window is closed");
    return *found->second;
  }

  DrawList ReadList(Napi::Value numbers) {
    NumberReader reader(numbers);
    DrawList list = ReadDrawList(reader);
    for (DrawLayer& layer : list.layers) {
      const auto image = layer.solid ? images_.end() : images_.find(layer.source);
      if (image == images_.end()) continue;
      // The driver knows a dma-buf's format, and gives its channels in the right order.
      layer.red_first = true;
      // Another process's drawing is certain to show only once the image is attached anew.
      glBindTexture(GL_TEXTURE_2D, layer.source);
      image->second->AttachToTexture();
    }
    return list;
  }

  EglContext context_;
  std::unique_ptr<GlesPainter> painter_;
  std::map<GLuint, std::unique_ptr<DmabufImage>> images_;
  std::map<int, std::unique_ptr<WindowSurface>> windows_;
  int last_window_ = 0;
};

class Gles : public Napi::ObjectWrap<Gles> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(
        env, "Gles",
        {Method<&Driver::Modifiers>("importableModifiers"), Method<&Driver::NewTexture>("createTexture"),
         Method<&Driver::Upload>("upload"), Method<&Driver::ImportDmabuf>("importDmabuf"),
         Method<&Driver::DeleteTexture>("deleteTexture"), Method<&Driver::Paint>("paint"),
         Method<&Driver::OpenWindow>("openWindow"), Method<&Driver::BeginFrame>("beginFrame"),
         Method<&Driver::FinishFrame>("finishFrame"), Method<&Driver::CloseWindow>("closeWindow"),
         InstanceMethod<&Gles::Close>("close")});
  }

  explicit Gles(Info info) : ObjectWrap(info), on_host_(info[0].IsObject()) {
    ReportingFailure(info.Env(), [&] { driver_ = std::make_unique<Driver>(info[0]); });
    const std::string node = driver_->display().DrmNode();
    if (!node.empty()) info.This().As<Napi::Object>().Set("node", node);
  }

  // When a thread ends with the renderer open, the host's connection may be gone first, and EGL would use it.
  ~Gles() {
    if (on_host_) static_cast<void>(driver_.release());
  }

 private:
  template <auto kMethod>
  static PropertyDescriptor Method(const char* name) {
    return InstanceMethod<&Gles::Call<kMethod>>(name);
  }

  template <auto kMethod>
  auto Call(Info info) -> decltype((std::declval<Driver&>().*kMethod)(info)) {
    if (!driver_) throw Napi::Error::New(info.Env(), "the renderer is closed");
    return ReportingFailure(info.Env(), [&] {
      driver_->MakeCurrent();
      return (*driver_.*kMethod)(info);
    });
  }

  void Close(Info) { driver_.reset(); }

  const bool on_host_;
  std::unique_ptr<Driver> driver_;
};

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["Gles"] = Gles::Class(env);
  return exports;
}

}  // namespace
}  // namespace mullion

using mullion::Init;
NODE_API_MODULE(gles, Init)
