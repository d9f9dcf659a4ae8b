#include "pixels/compose.h"

#include "pixels/visibility.h"

namespace mullion {
namespace {

// A scope is put together this many rows at a time, so that they stay in the cache.
constexpr int kStripRows = 32;

// Memory that holds a part of the window, from `left` and `top` on.
struct Canvas {
  PixelRows rows;
  int left, top;

  uint32_t* At(int x, int y) const { return rows.data + (y - top) * rows.stride + (x - left); }
};

// Paints one canvas. The background is not painted first: a layer that lies directly on it is blended
// with the colour itself, and what is still bare at the end is filled. So most pixels are written once.
class CanvasPainter {
 public:
  CanvasPainter(const RowLoops& loops, const DrawList& list, const std::vector<PixelRows>& sources,
                Canvas canvas, uint32_t background)
      : loops_(loops), list_(list), sources_(sources), canvas_(canvas), background_(background) {}

  void Paint(Visibility visible) {
    bare_ = std::move(visible.background);
    for (DrawStep& step : visible.steps) {
      // A region that grew too intricate may still hold pixels that lie under opaque layers.
      if (bare_.size() > kMaxBoxes) FillBare();
      step.copied.ForEach([&](const Box& box) { Copy(*step.layers.first, box); });
      if (step.blended.empty()) continue;
      const Region on_background = step.blended & bare_;
      step.blended -= on_background;
      bare_ -= on_background;
      Blend(step, on_background, true);
      Blend(step, step.blended, false);
    }
    FillBare();
  }

 private:
  Sampler Sample(const DrawLayer& layer, const Box& box) const {
    return Sampler(loops_, layer, sources_[&layer - list_.layers.data()], box);
  }

  void FillBare() {
    bare_.ForEach([&](const Box& box) {
      for (int y = box.y1; y < box.y2; y++) loops_.fill(canvas_.At(box.x1, y), background_, box.width());
    });
    bare_ = Region();
  }

  void Copy(const DrawLayer& layer, const Box& box) {
    Sampler sampler = Sample(layer, box);
    const RowLoops::Copy copy = loops_.copy[layer.red_first];
    for (int y = box.y1; y < box.y2; y++) copy(canvas_.At(box.x1, y), sampler.Row(y), box.width());
  }

  void Blend(const DrawStep& step, const Region& region, bool on_background) {
    if (region.empty()) return;
    const size_t width = region.extents().width();
    if (on_background && background_row_.size() < width) background_row_.resize(width, background_);
    const uint32_t* below = on_background ? background_row_.data() : nullptr;
    if (step.mask) {
      stencil_.emplace(*step.mask);
      cut_row_.resize(RowLoops::Padded(width));
    }
    if (step.is_group()) return BlendGroup(step, region, below);
    const DrawLayer& layer = *step.layers.first;
    region.ForEach([&](const Box& box) {
      Sampler sampler = Sample(layer, box);
      for (int y = box.y1; y < box.y2; y++)
        BlendRow(step, box, y, sampler.Row(y), below, layer.red_first, layer.has_alpha);
    });
  }

  void BlendGroup(const DrawStep& step, const Region& region, const uint32_t* below) {
    const Box all = region.extents();
    const std::unique_ptr<uint32_t[]> scratch(new uint32_t[size_t(all.width()) * kStripRows]);
    for (int top = all.y1; top < all.y2; top += kStripRows) {
      const Region strip(Box{all.x1, top, all.x2, top + kStripRows});
      const Canvas apart = {{scratch.get(), size_t(all.width())}, all.x1, top};
      CanvasPainter(loops_, list_, sources_, apart, 0).Paint(Visibility(step.layers, region & strip));
      (region & strip).ForEach([&](const Box& box) {
        for (int y = box.y1; y < box.y2; y++) BlendRow(step, box, y, apart.At(box.x1, y), below, false, true);
      });
    }
  }

  void BlendRow(const DrawStep& step, const Box& box, int y, const uint32_t* source, const uint32_t* below,
                bool red_first, bool has_alpha) {
    uint32_t alpha_mask = has_alpha ? 0 : 0xff000000;
    if (step.mask) {
      loops_.cut(cut_row_.data(), source, std::exchange(alpha_mask, 0), *stencil_, box.x1, y, box.width());
      source = cut_row_.data();
    }
    uint32_t* out = canvas_.At(box.x1, y);
    loops_.blend[red_first](out, source, below ? below : out, box.width(), alpha_mask, step.opacity);
  }

  const RowLoops& loops_;
  const DrawList& list_;
  const std::vector<PixelRows>& sources_;
  const Canvas canvas_;
  const uint32_t background_;
  std::vector<uint32_t> background_row_, cut_row_;
  std::optional<Stencil> stencil_;
  Region bare_;
};

}  // namespace

void Compose(const RowLoops& loops, const DrawList& list, const std::vector<PixelRows>& sources,
             PixelRows target) {
  CanvasPainter(loops, list, sources, {target, 0, 0}, list.background).Paint(Visibility(list));
}

}  // namespace mullion
