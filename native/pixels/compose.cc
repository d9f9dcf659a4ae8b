#include "pixels/compose.h"

#include "pixels/visibility.h"

namespace mullion {
namespace {

// A translucent group is put together this many rows at a time, so that they stay in the cache.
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
                Canvas canvas, bool inside_group)
      : loops_(loops),
        list_(list),
        sources_(sources),
        canvas_(canvas),
        inside_group_(inside_group),
        background_(inside_group ? 0 : list.background) {}

  void Paint(const DrawLayer* first, const DrawLayer* end, Region damage) {
    Visibility visible = FindVisible(first, end, std::move(damage), inside_group_);
    bare_ = std::move(visible.background);
    for (DrawStep& step : visible.steps) {
      // A region that grew too intricate may still hold pixels that lie under opaque layers.
      if (bare_.size() > kMaxBoxes) FillBare();
      step.copied.ForEach([&](const Box& box) { Copy(*step.first, box); });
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
    if (step.is_group()) return BlendGroup(step, region, below);
    const DrawLayer& layer = *step.first;
    const RowLoops::Blend blend = loops_.blend[layer.red_first];
    const uint32_t alpha_mask = layer.has_alpha ? 0 : 0xff000000;
    const int opacity = inside_group_ ? 255 : layer.opacity;
    region.ForEach([&](const Box& box) {
      Sampler sampler = Sample(layer, box);
      for (int y = box.y1; y < box.y2; y++) {
        uint32_t* out = canvas_.At(box.x1, y);
        blend(out, sampler.Row(y), below ? below : out, box.width(), alpha_mask, opacity);
      }
    });
  }

  void BlendGroup(const DrawStep& step, const Region& region, const uint32_t* below) {
    const Box all = region.extents();
    std::vector<uint32_t> scratch(size_t(all.width()) * std::min(kStripRows, all.height()));
    for (int top = all.y1; top < all.y2; top += kStripRows) {
      const Region strip(Box{all.x1, top, all.x2, top + kStripRows});
      const Canvas apart = {{scratch.data(), size_t(all.width())}, all.x1, top};
      CanvasPainter(loops_, list_, sources_, apart, true).Paint(step.first, step.end, region & strip);
      (region & strip).ForEach([&](const Box& box) {
        for (int y = box.y1; y < box.y2; y++) {
          uint32_t* out = canvas_.At(box.x1, y);
          loops_.blend[false](out, apart.At(box.x1, y), below ? below : out, box.width(), 0,
                              step.first->opacity);
        }
      });
    }
  }

  const RowLoops& loops_;
  const DrawList& list_;
  const std::vector<PixelRows>& sources_;
  const Canvas canvas_;
  const bool inside_group_;
  const uint32_t background_;
  std::vector<uint32_t> background_row_;
  Region bare_;
};

}  // namespace

void Compose(const RowLoops& loops, const DrawList& list, const std::vector<PixelRows>& sources,
             PixelRows target) {
  const DrawLayer* first = list.layers.data();
  CanvasPainter(loops, list, sources, {target, 0, 0}, false)
      .Paint(first, first + list.layers.size(), DamageRegion(list));
}

}  // namespace mullion
