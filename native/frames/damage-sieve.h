#pragma once

#include <array>
#include <cstring>
#include <random>

#include "frames/buffer.h"

namespace mullion {

// Many programs declare a whole buffer damaged when a little of it has changed. This finds what really has,
// by a hash of each tile. Reading a buffer costs about half as much as copying it, and saves the host's copy
// too. Where most of the picture does change, it tries less and less often.
class DamageSieve {
 public:
  // Narrows the damage since the last call. Pass all damage through here, or else call `Forget`.
  void Narrow(const Buffer& buffer, Boxes& damage) {
    if (damage.empty()) return;
    const Box& box = buffer.box;
    const bool whole = std::find(damage.begin(), damage.end(), box) != damage.end();
    if (!whole || buffer.kind != Buffer::kShm || buffer.decoder || box.area() < kLeastArea ||
        (pause_ > 0 && pause_--))
      return Forget();
    const std::vector<uint64_t> before = std::exchange(hashes_, HashTiles(buffer.Rows(), box));
    const bool comparable = std::exchange(box_, box) == box && !before.empty();
    if (std::exchange(fourcc_, buffer.fourcc) != buffer.fourcc || !comparable) return;

    damage.clear();
    const int columns = ColumnsOf(box);
    int64_t changed = 0;
    for (int top = 0, index = 0; top < box.y2; top += kTileHeight) {
      Box run = {box.x2, top, 0, top + kTileHeight};
      for (int column = 0; column < columns; column++, index++) {
        if (hashes_[index] == before[index]) continue;
        run.x1 = std::min(run.x1, column * kTileWidth);
        run.x2 = (column + 1) * kTileWidth;
      }
      if ((run = run & box).empty()) continue;
      changed += run.area();
      if (!damage.empty() && damage.back().y2 == top && damage.back().x1 == run.x1 &&
          damage.back().x2 == run.x2)
        damage.back().y2 = run.y2;
      else
        damage.push_back(run);
    }
    pause_ = next_pause_ = changed * 2 > box.area() ? std::min(next_pause_ * 4 + 1, kLongestPause) : 0;
  }

  void Forget() { hashes_.clear(); }

 private:
  static constexpr int kTileWidth = 128, kTileHeight = 32, kLeastArea = 256 * 256, kLongestPause = 255;

  static int ColumnsOf(const Box& box) { return (box.x2 + kTileWidth - 1) / kTileWidth; }

  // The high and the low half of a product, folded into one word.
  static uint64_t Mix(uint64_t a, uint64_t b) {
#ifdef __SIZEOF_INT128__
    const auto product = static_cast<unsigned __int128>(a) * b;
    return product ^ (product >> 64);
#else
    return a * b ^
           ((a >> 32) * (b >> 32) + ((a >> 32) * uint32_t(b) >> 32) + ((b >> 32) * uint32_t(a) >> 32));
#endif
  }

  // Each place in a row has a random key, so no picture collides with another more often than by chance.
  static std::vector<uint64_t> HashTiles(PixelRows rows, const Box& box) {
    static const auto keys = [] {
      std::array<uint64_t, kTileWidth / 2 + 1> random;
      std::generate(random.begin(), random.end(), std::mt19937_64(std::random_device()()));
      return random;
    }();
    const int columns = ColumnsOf(box);
    std::vector<uint64_t> hashes(size_t(columns) * ((box.y2 + kTileHeight - 1) / kTileHeight));
    uint32_t padded[kTileWidth] = {};
    for (int y = 0; y < box.y2; y++) {
      uint64_t* hash = &hashes[size_t(y / kTileHeight) * columns];
      for (int x = 0; x < box.x2; x += kTileWidth, hash++) {
        const uint32_t* pixels = rows.data + y * rows.stride + x;
        if (box.x2 - x < kTileWidth)
          pixels = static_cast<uint32_t*>(std::memcpy(padded, pixels, (box.x2 - x) * 4));
        uint64_t sum = 0;
#pragma GCC unroll 8
        for (int word = 0; word < kTileWidth / 2; word += 2) {
          uint64_t pair[2];
          std::memcpy(pair, pixels + 2 * word, sizeof pair);
          sum += Mix(pair[0] ^ keys[word], pair[1] ^ keys[word + 1]);
        }
        *hash = Mix(*hash ^ sum, keys.back() | 1);
      }
    }
    return hashes;
  }

  std::vector<uint64_t> hashes_;
  Box box_ = {};
  uint32_t fourcc_ = 0;
  // Frames that pass unexamined: from now on, and after the next disappointment.
  int pause_ = 0, next_pause_ = 0;
};

}  // namespace mullion
