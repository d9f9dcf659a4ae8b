#include "pixels/frame-export.h"

#include <algorithm>
#include <cstring>

#include "pixels/pixel-memory.h"
#include "pixels/rows.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

// BT.601 in the studio range, which is what a reader of Y4M assumes. Red is a pixel's first byte.
void LumaRow(uint8_t* out, const uint32_t* pixels, int count) {
  for (int x = 0; x < count; x++) {
    const uint16_t red = pixels[x] & 255, green = pixels[x] >> 8 & 255, blue = pixels[x] >> 16 & 255;
    out[x] = static_cast<uint16_t>(66 * red + 129 * green + 25 * blue + 0x1080) >> 8;
  }
}

// From the mean of each square of four pixels.
void ChromaRow(uint8_t* u, uint8_t* v, const uint32_t* upper, const uint32_t* lower, int count) {
  for (int x = 0; x < count; x += 2) {
    const int next = std::min(x + 1, count - 1);
    const auto sum = [&](uint32_t mask) {
      return (upper[x] & mask) + (upper[next] & mask) + (lower[x] & mask) + (lower[next] & mask);
    };
    const uint32_t outer = sum(0xff00ff);
    const int red = outer & 0xffff, green = sum(0xff00) >> 8, blue = outer >> 16;
    *u++ = (112 * blue - 38 * red - 74 * green + 0x20200) >> 10;
    *v++ = (112 * red - 94 * green - 18 * blue + 0x20200) >> 10;
  }
}

void ToI420(Info info) {
  const int width = info[1].As<Napi::Number>(), height = info[2].As<Napi::Number>();
  const PixelRows rows = UnwrapPixels(info[0], width, height, Access::kRead);
  auto planes = info[3].As<Napi::Uint8Array>();
  const size_t luma = size_t{1} * width * height, across = (width + 1) / 2,
               chroma = across * ((height + 1) / 2);
  if (planes.ByteLength() != luma + 2 * chroma)
    throw Napi::RangeError::New(info.Env(), "the planes do not fit");
  const auto row = [&](int y) { return rows.data + std::min(y, height - 1) * rows.stride; };
  for (int y = 0; y < height; y++) {
    LumaRow(planes.Data() + size_t{1} * y * width, row(y), width);
    uint8_t* u = planes.Data() + luma + y / 2 * across;
    if (y % 2 == 0) ChromaRow(u, u + chroma, row(y), row(y + 1), width);
  }
}

Napi::Value CopyStraight(Info info) {
  const int width = info[2].As<Napi::Number>(), height = info[3].As<Napi::Number>();
  const PixelRows from = UnwrapPixels(info[0], width, height, Access::kRead);
  const PixelRows to = UnwrapPixels(info[1], width, height, Access::kWrite);
  const bool red_first = info[4].As<Napi::Boolean>(), has_alpha = info[5].As<Napi::Boolean>();
  const RowLoops& loops = AvailableRowLoops()[0];
  bool opaque = true;
  for (int y = 0; y < height; y++) {
    const uint32_t* source = from.data + y * from.stride;
    uint32_t* out = to.data + y * to.stride;
    if (!has_alpha || loops.is_opaque(source, width)) {
      loops.copy[!red_first](out, source, width);
      continue;
    }
    opaque = false;
    std::memcpy(out, source, size_t{4} * width);
    StraightenRow(out, width);
    // That has exchanged red and blue.
    for (int x = 0; red_first && x < width; x++)
      out[x] = (out[x] & 0xff00ff00) | (out[x] >> 16 & 255) | (out[x] & 255) << 16;
  }
  return Napi::Boolean::New(info.Env(), opaque);
}

}  // namespace

void ExportFrameExport(Napi::Env env, Napi::Object exports) {
  exports["toI420"] = Napi::Function::New<ToI420>(env);
  exports["copyStraight"] = Napi::Function::New<CopyStraight>(env);
}

}  // namespace mullion
