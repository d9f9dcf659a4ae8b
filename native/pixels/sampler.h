#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "frames/draw-list.h"
#include "pixels/pixel-memory.h"
#include "pixels/rows.h"

namespace mullion {

// Yields a layer's pixels as they lie in one box of the window: turned, flipped and scaled bilinearly,
// but still in the buffer's format. A pixel's value depends on its place alone, never on the box.
class Sampler {
 public:
  Sampler(const RowLoops& loops, const DrawLayer& layer, PixelRows pixels, const Box& box);

  // Valid until the next call.
  const uint32_t* Row(int y);

 private:
  struct Line {
    int index = -1;
    std::vector<uint32_t> pixels;
  };

  const uint32_t* Stretched(int index, int keep);

  const RowLoops& loops_;
  const DrawLayer& layer_;
  const PixelRows pixels_;
  const int left_, width_;
  // Set if each line of the buffer can be read in place, from this pixel on.
  const uint32_t* in_place_ = nullptr;
  bool blends_across_ = false;
  // For each column, the offsets in a line of the two pixels that it lies between, and the second's weight.
  std::vector<size_t> near_, far_;
  std::vector<uint32_t> weights_;
  Line lines_[2];
  std::vector<uint32_t> row_, row_weights_;
};

}  // namespace mullion
