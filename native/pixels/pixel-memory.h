// Finds the memory behind a JavaScript description of pixels. Both renderers use it.
#pragma once

#include <napi.h>

#include <stdexcept>

#include "common/mapped-memory.h"

namespace mullion {

// Rows of pixels, top first, already checked against the size of their memory.
struct PixelRows {
  uint32_t* data;
  // In pixels.
  size_t stride;
};

enum class Access { kRead, kWrite };

// Throws std::runtime_error unless the memory holds `width` by `height` pixels.
inline PixelRows CheckRows(uint8_t* data, int64_t size, int64_t offset, int64_t stride, int width,
                           int height) {
  const int64_t row = int64_t{width} * 4;
  const bool fits = width > 0 && height > 0 && offset >= 0 && offset <= size && stride >= row &&
                    stride <= INT32_MAX && stride * (height - 1) + row <= size - offset;
  if (!fits) throw std::runtime_error("the pixels reach outside their memory");
  if (reinterpret_cast<uintptr_t>(data + offset) % 4 || stride % 4)
    throw std::runtime_error("the pixels are not aligned to four bytes");
  return {reinterpret_cast<uint32_t*>(data + offset), static_cast<size_t>(stride / 4)};
}

// `value` is { memory, offset, stride }, where the memory is a Mapping or a Uint8Array.
inline PixelRows UnwrapPixels(Napi::Value value, int width, int height, Access access) try {
  const auto pixels = value.As<Napi::Object>();
  const int64_t offset = pixels.Get("offset").As<Napi::Number>();
  const int64_t stride = pixels.Get("stride").As<Napi::Number>();
  const Napi::Value memory = pixels.Get("memory");
  if (memory.IsTypedArray()) {
    auto bytes = memory.As<Napi::Uint8Array>();
    return CheckRows(bytes.Data(), bytes.ByteLength(), offset, stride, width, height);
  }
  const MappedMemory& mapped = UnwrapMapping(memory);
  if (access == Access::kWrite && !mapped.writable)
    throw Napi::TypeError::New(value.Env(), "the target is read-only");
  return CheckRows(mapped.data, mapped.size, offset, stride, width, height);
} catch (const std::runtime_error& error) {
  throw Napi::RangeError::New(value.Env(), error.what());
}

}  // namespace mullion
