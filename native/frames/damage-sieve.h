#pragma once

#include "frames/buffer.h"
#include "frames/tile-hashes.h"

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
    const int columns = TileColumns(box);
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
  static constexpr int kLeastArea = 256 * 256, kLongestPause = 255;

  std::vector<uint64_t> hashes_;
  Box box_ = {};
  uint32_t fourcc_ = 0;
  // Frames that pass unexamined: from now on, and after the next disappointment.
  int pause_ = 0, next_pause_ = 0;
};

}  // namespace mullion
