// The copies between JavaScript's memory and GL's that GLES has no command for.
#include <cstring>

#include "gl/call.h"
#include "gl/gl.h"
#include "gl/queue.h"
#include "gl/texel.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

Bytes BytesOf(Napi::Value value) {
  Bytes bytes;
  if (!ViewBytes(value.Env(), value, bytes))
    throw Napi::TypeError::New(value.Env(), "expected a typed array");
  return bytes;
}

uint32_t Field(Napi::Value object, const char* name) {
  return object.As<Napi::Object>().Get(name).As<Napi::Number>().Uint32Value();
}

struct Rows {
  explicit Rows(Napi::Value rows)
      : format(Field(rows, "format"), Field(rows, "type")),
        stride(Field(rows, "stride")),
        bytes(BytesOf(rows.As<Napi::Object>().Get("data"))) {}

  bool Hold(uint64_t row_bytes, uint64_t height) const {
    return height == 0 || (row_bytes <= bytes.size && (height - 1) * stride <= bytes.size - row_bytes);
  }

  TexelFormat format;
  uint64_t stride;
  Bytes bytes;
};

enum AlphaChange { kKeep, kPremultiply, kUnpremultiply };

void ConvertRow(const uint8_t* from, const TexelFormat& from_format, uint8_t* to,
                const TexelFormat& to_format, size_t width, uint32_t alpha) {
  for (size_t x = 0; x < width; x++) {
    Color color = from_format.Read(from + x * from_format.size());
    const float factor = alpha == kPremultiply                     ? color[3]
                         : alpha == kUnpremultiply && color[3] > 0 ? 1 / color[3]
                                                                   : 1;
    for (int channel = 0; channel < 3; channel++) color[channel] *= factor;
    to_format.Write(color, to + x * to_format.size());
  }
}

void ConvertPixels(Info info) {
  const uint64_t width = Field(info[2], "width"), height = Field(info[2], "height");
  const uint64_t texel_size = Field(info[2], "texelSize");
  const uint32_t alpha = Field(info[2], "alpha");
  const bool flip = info[2].As<Napi::Object>().Get("flip").ToBoolean();
  const Rows from(info[0]), to(info[1]);
  // Rows that only move can be in any format.
  const bool verbatim = from.format == to.format && (alpha == kKeep || !from.format.size());
  const uint64_t from_size = verbatim ? texel_size : from.format.size();
  const uint64_t to_size = verbatim ? texel_size : to.format.size();
  if (!from_size || !to_size) throw Napi::Error::New(info.Env(), "cannot convert between these formats");
  if (!from.Hold(width * from_size, height) || !to.Hold(width * to_size, height)) {
    throw Napi::RangeError::New(info.Env(), "the pixels do not fit their array");
  }
  const auto is_bytes = [&](int index, GLenum format) {
    return Field(info[index], "format") == format && Field(info[index], "type") == GL_UNSIGNED_BYTE;
  };
  // Many scenes upload each frame of a video like this.
  const bool drops_alpha = alpha == kKeep && is_bytes(0, GL_RGBA) && is_bytes(1, GL_RGB);
  for (uint64_t y = 0; y < height && width; y++) {
    const uint8_t* source = from.bytes.data + (flip ? height - 1 - y : y) * from.stride;
    uint8_t* destination = to.bytes.data + y * to.stride;
    if (verbatim) {
      std::memmove(destination, source, width * to_size);
    } else if (drops_alpha) {
      for (uint64_t x = 0; x < width; x++) std::memcpy(destination + 3 * x, source + 4 * x, 3);
    } else {
      ConvertRow(source, from.format, destination, to.format, width, alpha);
    }
  }
}

Napi::Value GetBufferSubData(Info info) {
  const GLenum target = info[0].As<Napi::Number>();
  const int64_t offset = info[1].As<Napi::Number>();
  const Bytes to = BytesOf(info[2]);
  RunQueuedCommands();
  const void* from = to.size ? glMapBufferRange(target, offset, to.size, GL_MAP_READ_BIT) : nullptr;
  if (from) {
    std::memmove(to.data, from, to.size);
    glUnmapBuffer(target);
  }
  return Napi::Boolean::New(info.Env(), from || !to.size);
}

}  // namespace

void ExportPixelTransfer(Napi::Env env, Napi::Object exports) {
  exports["convertPixels"] = Napi::Function::New<ConvertPixels>(env);
  exports["getBufferSubData"] = Napi::Function::New<GetBufferSubData>(env);
}

}  // namespace mullion
