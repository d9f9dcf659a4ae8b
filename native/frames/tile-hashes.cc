// Each row of a tile is hashed with NH, the function of UMAC (RFC 4418), which is as fast as memory is read.
#include "frames/tile-hashes.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <random>

#include "common/vectors.h"

namespace mullion {
namespace {

// In pixels. The processor's own prefetching stops at the end of each page.
constexpr int kCacheLine = 16, kLookAhead = 2048;

using Keys = std::array<uint32_t, kTileWidth>;

ALWAYS_INLINE uint64_t HashRow(const uint32_t* pixels, const Keys& keys) {
  constexpr int kHalf = kTileWidth / 2;
  uint64_t sum = 0;
  for (int i = 0; i < kHalf; i++)
    sum += uint64_t{pixels[i] + keys[i]} * (pixels[kHalf + i] + keys[kHalf + i]);
  return sum;
}

ALWAYS_INLINE void HashAll(PixelRows rows, const Box size, const Keys& keys, uint64_t* hashes) {
  uint32_t padded[kTileWidth] = {};
  for (int y = 0; y < size.y2; y++) {
    uint64_t* hash = hashes + size_t(y / kTileHeight) * TileColumns(size);
    for (int x = 0; x < size.x2; x += kTileWidth, hash++) {
      const uint32_t* pixels = rows.data + y * rows.stride + x;
#pragma GCC unroll 8
      for (int line = 0; line < kTileWidth; line += kCacheLine)
        __builtin_prefetch(pixels + kLookAhead + line);
      if (size.x2 - x < kTileWidth)
        pixels = static_cast<uint32_t*>(std::memcpy(padded, pixels, (size.x2 - x) * 4));
      // Each step can be undone, so no row's difference is lost in a later one.
      const uint64_t mixed = (*hash ^ HashRow(pixels, keys)) * 0x9e3779b97f4a7c15;
      *hash = mixed ^ (mixed >> 32);
    }
  }
}

#if defined(__x86_64__)
__attribute__((target("avx2"))) void HashAllWithAvx2(PixelRows rows, const Box& size, const Keys& keys,
                                                     uint64_t* hashes) {
  HashAll(rows, size, keys, hashes);
}
#endif

}  // namespace

std::vector<uint64_t> HashTiles(PixelRows rows, const Box& size) {
  static const Keys keys = [] {
    Keys random;
    std::generate(random.begin(), random.end(), std::mt19937(std::random_device()()));
    return random;
  }();
  std::vector<uint64_t> hashes(size_t(TileColumns(size)) * ((size.y2 + kTileHeight - 1) / kTileHeight));
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) {
    HashAllWithAvx2(rows, size, keys, hashes.data());
    return hashes;
  }
#endif
  HashAll(rows, size, keys, hashes.data());
  return hashes;
}

}  // namespace mullion
