// The inner loops of composition. Pixels are premultiplied, and results are ARGB words.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace mullion {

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

  const char* instruction_set;
  Fill fill;
  // Indexed by whether the source's first byte is red.
  Copy copy[2];
  Blend blend[2];
  Mix mix;
  IsOpaque is_opaque;
};

// One entry for each instruction set that this processor has, the fastest first.
const std::vector<RowLoops>& AvailableRowLoops();

// For a whole frame, which is not in the cache.
void FillWords(uint32_t* out, uint32_t value, size_t count);

// Turns premultiplied ARGB words into the bytes red, green, blue and straight alpha.
void StraightenRow(uint32_t* pixels, int count);

}  // namespace mullion
