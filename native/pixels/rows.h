// The inner loops of composition. Pixels are premultiplied, and results are ARGB words.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/vectors.h"
#include "frames/projection.h"

namespace mullion {

// A mask, as the loops read it.
struct Stencil {
  explicit Stencil(const Mask& mask)
      : projection(mask.projection),
        half_width(mask.half_width),
        half_height(mask.half_height),
        radius(mask.CornerRadius()),
        edge(0.5 + mask.outset),
        blur_scale(mask.sigma > 0 ? 1 / (kBlurReach * mask.sigma) : 0),
        inverted(mask.inverted) {}

  Projection projection;
  float half_width, half_height, radius;
  // How much shows of a pixel whose centre is on a sharp edge.
  float edge;
  // Zero for sharp edges.
  float blur_scale;
  bool inverted;
};

struct RowLoops {
  using Fill = void (*)(uint32_t* out, uint32_t value, int count);
  // Copies, and makes opaque.
  using Copy = void (*)(uint32_t* out, const uint32_t* source, int count);
  // Lays `source`, faded by `opacity`, over `below`, which may be `out`. `alpha_mask` is set in each source
  // pixel.
  using Blend = void (*)(uint32_t* out, const uint32_t* source, const uint32_t* below, int count,
                         uint32_t alpha_mask, int opacity);
  // Interpolates from `a` to `b`. A weight runs from 0 to 256 and fills both halves of its word.
  using Mix = void (*)(uint32_t* out, const uint32_t* a, const uint32_t* b, const uint32_t* weights,
                       int count);
  using IsOpaque = bool (*)(const uint32_t* pixels, int count);
  // These work in whole vectors, so `out` must have room for `Padded(count)` pixels, and `Halve` twice that.
  // Samples the window's pixels from (x, y) on.
  using Project = void (*)(uint32_t* out, PixelRows source, const Warp& warp, int x, int y, int count);
  // Fades the window's pixels from (x, y) on by how much of each the mask shows.
  using Cut = void (*)(uint32_t* out, const uint32_t* source, uint32_t alpha_mask, const Stencil& mask, int x,
                       int y, int count);
  using AverageRows = void (*)(uint32_t* out, PixelRows source, int rows, int count);
  // Averages each pair of neighbours in place, and leaves `count` pixels.
  using Halve = void (*)(uint32_t* pixels, int count, bool round_up);

  static constexpr int Padded(int count) { return (count + 7) / 8 * 8; }

  const char* instruction_set;
  Fill fill;
  // Indexed by whether the source's first byte is red.
  Copy copy[2];
  Blend blend[2];
  Mix mix;
  IsOpaque is_opaque;
  Project project;
  Cut cut;
  AverageRows average_rows;
  Halve halve;
};

// One entry for each instruction set that this processor has, the fastest first.
const std::vector<RowLoops>& AvailableRowLoops();

// For a whole frame, which is not in the cache.
void FillWords(uint32_t* out, uint32_t value, size_t count);

// Turns premultiplied ARGB words into the bytes red, green, blue and straight alpha.
void StraightenRow(uint32_t* pixels, int count);

}  // namespace mullion
