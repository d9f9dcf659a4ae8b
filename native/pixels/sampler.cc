// pixman's transforms are 16.16 fixed point, which a client's sizes and scales can overflow, and it has
// no fast path for bilinear turns or for red-first pixels. This scales one axis after the other instead.
#include "pixels/sampler.h"

#include <cmath>

namespace mullion {
namespace {

// A point `weight` 256ths of the way from one buffer pixel to the next.
struct Tap {
  int index;
  uint32_t weight;
};

Tap TapAt(const Axis& axis, int pixel) {
  const double centre = axis.start + axis.step * (pixel + 0.5) - 0.5;
  const auto fixed = static_cast<int64_t>(std::clamp<double>(centre, axis.first, axis.last) * 256 + 0.5);
  return {static_cast<int>(fixed >> 8), static_cast<uint32_t>(fixed & 255)};
}

uint32_t BothHalves(uint32_t weight) { return weight | weight << 16; }

void Gather(uint32_t* out, const uint32_t* line, const std::vector<size_t>& offsets) {
#pragma GCC unroll 8
  for (const size_t offset : offsets) *out++ = line[offset];
}

}  // namespace

Sampler::Sampler(const RowLoops& loops, const DrawLayer& layer, PixelRows pixels, const Box& box)
    : loops_(loops), layer_(layer), pixels_(pixels), left_(box.x1), width_(box.width()) {
  if (layer.solid) {
    row_.assign(width_, layer.source);
    return;
  }
  if (layer.warp) {
    row_.resize(RowLoops::Padded(width_));
    return;
  }
  const Axis& across = layer.across;
  const int skipped = box.x1 - layer.area.x1;
  const double left = across.start + skipped;
  if (!layer.turned && across.step == 1 && left == std::floor(left) && left >= across.first &&
      left + width_ - 1 <= across.last) {
    in_place_ = pixels.data + static_cast<size_t>(left);
    return;
  }
  const size_t pitch = layer.turned ? pixels.stride : 1;
  near_.resize(width_);
  far_.resize(width_);
  weights_.resize(width_);
  for (int x = 0; x < width_; x++) {
    const Tap tap = TapAt(across, skipped + x);
    near_[x] = tap.index * pitch;
    far_[x] = near_[x] + (tap.weight ? pitch : 0);
    weights_[x] = BothHalves(tap.weight);
    blends_across_ |= tap.weight != 0;
  }
}

// One line of the buffer, scaled across. The last two are kept, and the line `keep` is not evicted.
const uint32_t* Sampler::Stretched(int index, int keep) {
  if (in_place_) return in_place_ + index * pixels_.stride;
  for (const Line& line : lines_) {
    if (line.index == index) return line.pixels.data();
  }
  Line& line = lines_[lines_[0].index == keep];
  line.index = index;
  line.pixels.resize(width_);
  uint32_t* out = line.pixels.data();
  const uint32_t* source = pixels_.data + index * (layer_.turned ? 1 : pixels_.stride);
  Gather(out, source, near_);
  if (blends_across_) {
    row_.resize(width_);
    Gather(row_.data(), source, far_);
    loops_.mix(out, out, row_.data(), weights_.data(), width_);
  }
  return out;
}

const uint32_t* Sampler::Row(int y) {
  if (layer_.solid) return row_.data();
  if (layer_.warp) {
    loops_.project(row_.data(), pixels_, *layer_.warp, left_, y, width_);
    return row_.data();
  }
  const Tap tap = TapAt(layer_.down, y - layer_.area.y1);
  const uint32_t* near = Stretched(tap.index, tap.index + 1);
  if (!tap.weight) return near;
  const uint32_t* far = Stretched(tap.index + 1, tap.index);
  row_.resize(width_);
  row_weights_.resize(width_);
  loops_.fill(row_weights_.data(), BothHalves(tap.weight), width_);
  loops_.mix(row_.data(), near, far, row_weights_.data(), width_);
  return row_.data();
}

}  // namespace mullion
