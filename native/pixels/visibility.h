// Works out which pixels each layer has to draw. Both renderers use it.
#pragma once

#include <vector>

#include "frames/draw-list.h"
#include "pixels/region.h"

namespace mullion {

// Past this many boxes, keeping a region exact costs more than drawing a few pixels twice.
inline constexpr int kMaxBoxes = 512;

// One layer, or the layers of a translucent group, which are drawn apart and then blended as one.
struct DrawStep {
  const DrawLayer* first;
  const DrawLayer* end;
  Region copied, blended;

  bool is_group() const { return end - first > 1; }
};

struct Visibility {
  // Bottom first.
  std::vector<DrawStep> steps;
  // Where no opaque layer hides the background.
  Region background;
};

inline Region DamageRegion(const DrawList& list) {
  Region damage(list.damage);
  return damage.size() > kMaxBoxes ? Region(damage.extents()) : std::move(damage);
}

// With `inside_group`, the layers' opacity is left for the caller to apply.
inline Visibility FindVisible(const DrawLayer* first, const DrawLayer* end, Region damage,
                              bool inside_group) {
  Visibility result{{}, std::move(damage)};
  Region& uncovered = result.background;
  while (end != first && !uncovered.empty()) {
    const DrawLayer* layer = end - 1;
    const bool faded = !inside_group && layer->opacity < 255;
    Box area = layer->area;
    while (faded && layer != first && layer[-1].group == layer->group) area = area | (--layer)->area;
    DrawStep step{layer, end, {}, uncovered & Region(area)};
    end = layer;
    if (step.blended.empty()) continue;
    if (!faded && !layer->has_alpha) {
      std::swap(step.copied, step.blended);
    } else if (!faded && !layer->opaque.empty()) {
      step.copied = step.blended & Region(layer->opaque);
      step.blended -= step.copied;
    }
    if (!step.copied.empty() && uncovered.size() <= kMaxBoxes) uncovered -= step.copied;
    result.steps.push_back(std::move(step));
  }
  std::reverse(result.steps.begin(), result.steps.end());
  return result;
}

}  // namespace mullion
