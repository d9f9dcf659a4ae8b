#include "frames/layer-stack.h"

#include <cmath>

namespace mullion {
namespace {

// Past this many boxes, a window's damage is rounded up to the one around them all.
constexpr size_t kMostDamage = 256;
// Hosts and drivers keep at most four buffers. An older one is repainted whole.
constexpr size_t kOldestBuffer = 4;
// Only so many layers, from the top, are searched for what they cover, and so many of those kept.
constexpr size_t kMostSearched = 256, kMostCovers = 8;
// A view's layers may add up to 16 windows. Any further down are left out, to bound a frame's work.
constexpr int64_t kMostOverdraw = 16, kLeastWindowArea = 1920 * 1080;

bool AnyContains(const Boxes& covers, const Box& box) {
  return std::any_of(covers.begin(), covers.end(), [&](const Box& cover) { return cover.Contains(box); });
}

// The window pixels, counted from the layer's edge, that depend on a run of buffer pixels.
std::pair<int, int> Reach(const Axis& axis, int from, int to) {
  // Unless pixels map one to one, the filter carries each half a pixel further.
  const double margin = std::abs(axis.step) == 1 && axis.start == std::floor(axis.start) ? 0 : 0.5;
  const double a = (from - margin - axis.start) / axis.step, b = (to + margin - axis.start) / axis.step;
  const auto within = [](double edge) { return edge > 0 ? std::min<double>(edge, 1 << 20) : 0; };
  return {std::floor(within(std::min(a, b))), std::ceil(within(std::max(a, b)))};
}

// The window pixels that depend on a box of a layer's memory.
Box Reach(const DrawLayer& place, Box box) {
  const Box& area = place.area;
  if (!place.warp) {
    if (place.turned) box = {box.y1, box.x1, box.y2, box.x2};
    const auto [left, right] = Reach(place.across, box.x1, box.x2);
    const auto [top, bottom] = Reach(place.down, box.y1, box.y2);
    return area & Box{area.x1 + left, area.y1 + top, area.x1 + right, area.y1 + bottom};
  }
  // A pixel reaches its cell, the last cell if that overlaps, and the filter's half a cell more. At the
  // picture's edge it also reaches the mask's fringe.
  constexpr int kCells = 3, kFringe = 2;
  const int across = kCells * place.warp->cell_width, down = kCells * place.warp->cell_height;
  const auto [u, v, w] = place.warp->projection.Inverse();
  Box reach = {area.x2, area.y2, area.x1, area.y1};
  for (const int x : {box.x1 - across, box.x2 + across}) {
    for (const int y : {box.y1 - down, box.y2 + down}) {
      const double depth = w.At(x, y), at_x = u.At(x, y) / depth, at_y = v.At(x, y) / depth;
      if (!(depth > 0 && std::isfinite(at_x + at_y))) return area;
      const int column = std::clamp<double>(at_x, area.x1, area.x2);
      const int row = std::clamp<double>(at_y, area.y1, area.y2);
      reach = reach | Box{column - kFringe, row - kFringe, column + 1 + kFringe, row + 1 + kFringe};
    }
  }
  return area & reach;
}

// Averaging a pixel takes about a quarter of the time of blending one.
int64_t Cost(const DrawLayer& place) {
  return place.area.area() + (place.warp && place.warp->reduces() ? place.warp->crop.area() / 4 : 0);
}

// Until JavaScript has placed a layer anew, its picture may have a buffer that does not fit the old place.
bool IsDrawable(const Layer& layer) {
  return layer.picture->buffer() && layer.picture->buffer()->box == layer.buffer_box;
}

}  // namespace

void LayerStack::Resize(int width, int height, uint32_t background) {
  if (box_ == Box{0, 0, width, height} && background == background_) return;
  box_ = {0, 0, width, height};
  background_ = background;
  visible_known_ = false;
  Invalidate();
}

std::shared_ptr<Layer> LayerStack::CreateLayer(std::shared_ptr<Picture> picture) {
  return std::make_shared<Layer>(std::move(picture), this);
}

void LayerStack::Restack(const std::vector<std::shared_ptr<Layer>>& layers) {
  size_t highest = 0;
  for (const auto& layer : layers_) layer->stack = nullptr;
  for (size_t index = 0; index < layers.size(); index++) {
    Layer& layer = *layers[index];
    // Of two layers that changed places, the one that is now above is damaged.
    if (layer.index < highest)
      SetVisible(layer, false);
    else if (layer.index != SIZE_MAX)
      highest = layer.index;
    layer.index = index;
    layer.stack = this;
  }
  for (const auto& layer : layers_) {
    if (layer->stack) continue;
    SetVisible(*layer, false);
    layer->Stop();
    layer->reduction.reset();
  }
  layers_ = layers;
  visible_known_ = false;
}

void LayerStack::SetVisible(Layer& layer, bool visible) {
  if (std::exchange(layer.visible, visible) == visible) return;
  if (on_host) layer.picture->shown += visible ? 1 : -1;
  rearranged = true;
  Damage(layer.place.area);
}

const std::vector<Layer*>& LayerStack::Visible() {
  const auto drawable = [](const Layer* layer) { return IsDrawable(*layer); };
  if (!visible_known_ || !std::all_of(visible_.begin(), visible_.end(), drawable)) FindVisible();
  return visible_;
}

void LayerStack::FindVisible() {
  visible_.clear();
  visible_known_ = true;
  int group = -1;
  int64_t allowance = 0;
  for (auto next = layers_.rbegin(); next != layers_.rend(); ++next) {
    Layer& layer = **next;
    const Box& area = layer.place.area;
    if (!area.empty() && std::exchange(group, layer.place.group) != layer.place.group)
      allowance = kMostOverdraw * std::max(box_.area(), kLeastWindowArea);
    layer.covered = visible_.size() > kMostSearched;
    layer.hidden_by.clear();
    for (size_t i = 0; i < std::min(visible_.size(), kMostSearched); i++) {
      if (!visible_[i]->place.area.Overlaps(area)) continue;
      layer.covered = true;
      if (!visible_[i]->place.scopes.empty()) continue;
      for (const Box& cover : visible_[i]->place.opaque) {
        if (cover.Overlaps(area) && layer.hidden_by.size() < kMostCovers) layer.hidden_by.push_back(cover);
      }
    }
    const bool placed = !area.empty() && box_.Contains(area);
    if (placed && !IsDrawable(layer)) visible_known_ = false;
    SetVisible(layer, placed && IsDrawable(layer) && allowance > 0 && !AnyContains(layer.hidden_by, area));
    if (!layer.visible) {
      layer.reduction.reset();
      continue;
    }
    allowance -= Cost(layer.place);
    visible_.push_back(&layer);
  }
  std::reverse(visible_.begin(), visible_.end());
}

DrawList LayerStack::List(Boxes damage, const std::vector<Layer*>& planes) {
  DrawList list = {box_.x2, box_.y2, background_, std::move(damage), {}};
  const Box bounds = Enclose(list.damage);
  for (Layer* layer : Visible()) {
    if (!layer->place.area.Overlaps(bounds) || std::count(planes.begin(), planes.end(), layer)) continue;
    const Buffer& buffer = *layer->picture->buffer();
    DrawLayer& drawn = list.layers.emplace_back(layer->place);
    drawn.picture = layer->picture;
    drawn.solid = buffer.kind == Buffer::kSolid;
    drawn.red_first = buffer.red_first;
    drawn.has_alpha = buffer.has_alpha || drawn.tint;
    drawn.source = drawn.tint.value_or(buffer.color);
    if (drawn.solid || !drawn.warp || !drawn.warp->reduces()) continue;
    if (!layer->reduction) layer->reduction = std::make_shared<Reduction>(layer->picture, *drawn.warp);
    drawn.reduction = layer->reduction;
    drawn.warp = drawn.warp->Reduced();
  }
  return list;
}

void LayerStack::PaintAll(std::shared_ptr<Painter> painter, Napi::Value target) {
  painter->Paint(List({box_}, {}), UnwrapPixels(target, box_.x2, box_.y2, Access::kWrite));
  painter->Sweep();
}

void LayerStack::Damage(const Box& box) { AddDamage(damage_, box & box_, kMostDamage); }

void LayerStack::CollectDamage(Layer& layer) {
  for (const Box& box : layer.damage) {
    const Box changed = Reach(layer.place, layer.picture->buffer()->InMemory(box));
    if (!AnyContains(layer.hidden_by, changed)) Damage(changed);
  }
  layer.damage.clear();
}

Boxes LayerStack::TakeDamage(int age) {
  Boxes stale = damage_;
  if (age < 1 || size_t(age) > history_.size() + 1)
    stale = {box_};
  else {
    for (int older = 0; older < age - 1; older++)
      stale.insert(stale.end(), history_[older].begin(), history_[older].end());
  }
  history_.push_front(std::exchange(damage_, {}));
  if (history_.size() >= kOldestBuffer) history_.pop_back();
  needs_picture = false;
  return stale;
}

std::vector<int> LayerStack::TakeChanges() {
  for (Layer* layer : Visible()) CollectDamage(*layer);
  return NumbersOf(Simplify(std::exchange(damage_, {}), kMostPictureDamage));
}

void LayerStack::Invalidate() {
  damage_ = {box_};
  history_.clear();
  needs_picture = true;
  for (const auto& layer : layers_) layer->plane.frame = -1;
}

}  // namespace mullion
