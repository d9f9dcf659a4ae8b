#pragma once

#include <vector>

#include "frames/box.h"
#include "pixels/pixel-memory.h"

namespace mullion {

inline constexpr int kTileWidth = 128, kTileHeight = 32;

inline int TileColumns(const Box& size) { return (size.x2 + kTileWidth - 1) / kTileWidth; }

// One hash for each tile, row by row. The keys are random, so whatever two tiles hold, the chance that they
// collide is at most about one in 2^32.
std::vector<uint64_t> HashTiles(PixelRows rows, const Box& size);

}  // namespace mullion
