// Xcursor files, through libXcursor.
#include <X11/Xcursor/Xcursor.h>
#include <napi.h>

#include "common/stdio-file.h"

namespace mullion {
namespace {

// Takes a descriptor and a size. Gives the first picture of the nearest size, or nothing for a damaged file.
Napi::Value ReadCursor(const Napi::CallbackInfo& info) {
  Napi::Env env = info.Env();
  const std::unique_ptr<XcursorImage, void (*)(XcursorImage*)> image(
      XcursorFileLoadImage(OpenFile(info[0], "rb").get(), info[1].As<Napi::Number>()), XcursorImageDestroy);
  if (!image) return env.Undefined();
  auto hotspot = Napi::Object::New(env), cursor = Napi::Object::New(env);
  hotspot["x"] = image->xhot;
  hotspot["y"] = image->yhot;
  cursor["hotspot"] = hotspot;
  cursor["width"] = image->width;
  cursor["height"] = image->height;
  cursor["pixels"] =
      Napi::Buffer<XcursorPixel>::Copy(env, image->pixels, size_t{image->width} * image->height);
  return cursor;
}

}  // namespace
}  // namespace mullion

static Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["readCursor"] = Napi::Function::New<mullion::ReadCursor>(env);
  return exports;
}

NODE_API_MODULE(cursor, Init)
