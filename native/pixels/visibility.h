// Works out which pixels each layer has to draw. Both renderers use it.
#pragma once

#include <vector>

#include "frames/draw-list.h"
#include "pixels/outline.h"
#include "pixels/region.h"

namespace mullion {

// Past this many boxes, keeping a region exact costs more than drawing a few pixels twice.
inline constexpr int kMaxBoxes = 512;

// Neighbouring layers, whose first `depth` scopes the caller takes care of.
struct LayerRun {
  const DrawLayer* first;
  const DrawLayer* end;
  size_t depth;
};

// One layer, or the layers of a scope, which are drawn apart and then blended as one.
struct DrawStep {
  LayerRun layers;
  int opacity;
  // Null where it would hide nothing.
  const Mask* mask;
  Region copied, blended;

  bool is_group() const {
    return layers.end - layers.first > 1 || layers.first->scopes.size() > layers.depth;
  }
};

inline Region DamageRegion(const DrawList& list) {
  Region damage(list.damage);
  return damage.size() > kMaxBoxes ? Region(damage.extents()) : std::move(damage);
}

class Visibility {
 public:
  Visibility(const LayerRun& layers, Region damage) : background(std::move(damage)) {
    Add(layers, nullptr);
    std::reverse(steps.begin(), steps.end());
  }

  explicit Visibility(const DrawList& list)
      : Visibility({list.layers.data(), list.layers.data() + list.layers.size(), 0}, DamageRegion(list)) {}

  // Bottom first.
  std::vector<DrawStep> steps;
  // Where no opaque layer hides the background.
  Region background;

 private:
  // From the top down, and only inside `limit` if there is one.
  void Add(const LayerRun& layers, const Region* limit) {
    const size_t depth = layers.depth;
    const auto scope_of = [&](const DrawLayer& layer) {
      return layer.scopes.size() > depth ? &layer.scopes[depth] : nullptr;
    };
    for (const DrawLayer* end = layers.end; end != layers.first && !background.empty();) {
      const DrawLayer* first = end - 1;
      const Scope* scope = scope_of(*first);
      Box area = first->area;
      while (scope && first != layers.first && scope_of(first[-1]) && scope_of(first[-1])->id == scope->id)
        area = area | (--first)->area;
      Region region = background & Region(area);
      if (limit) region = region & *limit;
      if (!region.empty() && scope) AddScope(*scope, {first, end, depth + 1}, std::move(region));
      if (!region.empty() && !scope) AddLayer({first, end, depth}, std::move(region));
      end = first;
    }
  }

  // Where a scope neither fades nor cuts, its layers are drawn as if it were not there.
  void AddScope(const Scope& scope, const LayerRun& layers, Region region) {
    if (scope.mask) {
      const Outline outline(*scope.mask, region.extents());
      Region fringe = region & outline.shown;
      region = fringe & outline.whole;
      fringe -= region;
      if (!fringe.empty()) steps.push_back({layers, scope.opacity, &*scope.mask, {}, std::move(fringe)});
    }
    if (region.empty()) return;
    if (scope.opacity == 255) return Add(layers, &region);
    steps.push_back({layers, scope.opacity, nullptr, {}, std::move(region)});
  }

  void AddLayer(const LayerRun& one, Region region) {
    DrawStep step{one, 255, nullptr, {}, std::move(region)};
    if (!one.first->has_alpha) {
      std::swap(step.copied, step.blended);
    } else if (!one.first->opaque.empty()) {
      step.copied = step.blended & Region(one.first->opaque);
      step.blended -= step.copied;
    }
    if (!step.copied.empty() && background.size() <= kMaxBoxes) background -= step.copied;
    steps.push_back(std::move(step));
  }
};

}  // namespace mullion
