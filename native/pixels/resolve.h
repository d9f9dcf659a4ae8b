// Resolves four samples a pixel as llvmpipe's own blit does, to the bit. That runs a shader for every pixel,
// where only those on an edge need any arithmetic.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace mullion {

using SampleRows = std::array<const uint32_t*, 4>;

// The steps are the driver's, in single precision, since they decide which way a half is rounded.
inline uint32_t MeanOfSamples(const SampleRows& rows, int x) {
  static constexpr auto kFractions = [] {
    std::array<float, 256> fractions = {};
    for (int value = 0; value < 256; value++) fractions[value] = value * (1.f / 255);
    return fractions;
  }();
  uint32_t mean = 0;
  for (int shift = 0; shift < 32; shift += 8) {
    float sum = 0;
    for (const uint32_t* row : rows) sum += kFractions[row[x] >> shift & 255];
    mean |= static_cast<uint32_t>(std::lrintf(sum * (255.f / 4))) << shift;
  }
  return mean;
}

inline void ResolveRow(uint32_t* out, const SampleRows& rows, int count) {
  using Run = uint64_t __attribute__((vector_size(16), aligned(4), may_alias));
  constexpr int kRun = sizeof(Run) / sizeof(uint32_t);
  int x = 0;
  for (; x + kRun <= count; x += kRun) {
    const auto run = [&](int sample) { return *reinterpret_cast<const Run*>(rows[sample] + x); };
    const Run first = run(0), differences = (first ^ run(1)) | (first ^ run(2)) | (first ^ run(3));
    std::memcpy(out + x, &first, sizeof first);
    if ((differences[0] | differences[1]) == 0) continue;
    for (int at = x; at < x + kRun; at++) out[at] = MeanOfSamples(rows, at);
  }
  for (; x < count; x++) out[x] = MeanOfSamples(rows, x);
}

}  // namespace mullion
