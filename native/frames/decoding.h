// Turns the formats that no painter reads, such as NV12, into XRGB.
#pragma once

#include <cstdint>
#include <vector>

namespace mullion {

// A decoder writes whole runs of this many pixels, so its output needs room for the last one.
inline constexpr int kDecodedRun = 64;

// Where one row of pixels begins in each plane.
struct EncodedRow {
  const uint8_t* planes[3];
};

// Decodes pixels `from` up to `to` of a row. `from` is a multiple of kDecodedRun.
using RowDecoder = void (*)(uint32_t* out, const EncodedRow& row, int from, int to);

struct Decoders {
  const char* instruction_set;
  // Null for a format that needs none. The picture's height chooses the colour matrix.
  RowDecoder (*find)(uint32_t fourcc, int height);
};

// Those that this processor has, the fastest first. All give the same pixels.
const std::vector<Decoders>& AvailableDecoders();

}  // namespace mullion
