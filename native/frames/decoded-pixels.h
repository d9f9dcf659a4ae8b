#pragma once

#include <cstdlib>

#include "frames/buffer.h"

namespace mullion {

// The XRGB pixels of a picture whose buffers no painter reads. They are decoded when they are looked at, so a
// frame that is dropped, hidden or covered costs nothing.
class DecodedPixels {
 public:
  void Damage(const Box& box) { AddDamage(stale_, box, kMostStale); }

  // Every buffer must have the shape of the first.
  PixelRows CatchUp(const Buffer& buffer) {
    const size_t stride = (buffer.box.x2 + kDecodedRun - 1) / kDecodedRun * kDecodedRun;
    if (!pixels_) {
      pixels_.reset(static_cast<uint32_t*>(std::aligned_alloc(kCacheLine, 4 * stride * buffer.box.y2)));
      if (!pixels_) throw std::runtime_error("there is no memory for a video frame");
      stale_ = {buffer.box};
    }
    if (!buffer.memory || !buffer.memory->data || buffer.End() > buffer.memory->size)
      throw std::runtime_error("the pixels reach outside their memory");
    for (const Box& damaged : Simplify(std::exchange(stale_, {}), kMostStale)) {
      const Box box = damaged & buffer.box;
      for (int y = box.y1; y < box.y2 && !box.empty(); y++) {
        EncodedRow row = {};
        for (size_t index = 0; index < buffer.planes.size(); index++) {
          const Buffer::Plane& plane = buffer.planes[index];
          row.planes[index] = buffer.memory->data + plane.offset + size_t{plane.stride} * (index ? y / 2 : y);
        }
        // The decoder writes the whole of its last run, so it must read the whole of it too.
        const int end = std::min((box.x2 + kDecodedRun - 1) / kDecodedRun * kDecodedRun, buffer.box.x2);
        buffer.decoder(pixels_.get() + y * stride, row, box.x1 / kDecodedRun * kDecodedRun, end);
      }
    }
    return {pixels_.get(), stride};
  }

 private:
  static constexpr size_t kMostStale = 32, kCacheLine = 64;

  struct Free {
    void operator()(uint32_t* pixels) const { std::free(pixels); }
  };

  std::unique_ptr<uint32_t, Free> pixels_;
  Boxes stale_;
};

}  // namespace mullion
