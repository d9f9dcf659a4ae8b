#pragma once

#include <deque>

#include "frames/damage-sieve.h"
#include "frames/draw-list.h"

namespace mullion {

class LayerStack;

// A picture node of the graph, in the window's device pixels. src/ui-process/graph/layers.ts places it.
class Layer : public Picture::Reader {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 6};

  Layer(std::shared_ptr<Picture> picture, LayerStack* stack) : Reader(std::move(picture)), stack(stack) {}
  void Updated() override;
  // Damages its old and its new area.
  void Place(Napi::Value numbers);
  void SetDuties(bool counts_frames, bool paces_frames);
  // Whether showing its buffer as it is, above everything else, would give the same result.
  bool HasPlaneShape() const;

  // Null once it has been removed.
  LayerStack* stack;
  DrawLayer place = {};
  // The buffer that `place` was worked out for has this size.
  Box buffer_box = {};
  // Kept while the layer is visible and its warp has the same cells.
  std::shared_ptr<Reduction> reduction;
  // The window counts the picture's frames, and sends its frame callbacks. A mirror's layer does neither.
  bool counts = false, paces = false;

  // These follow from the other layers.
  size_t index = SIZE_MAX;
  bool visible = false, covered = false;
  // Some of the opaque boxes that lie over it.
  Boxes hidden_by;

  DamageSieve sieve;
  // It has been placed anew since the last frame.
  bool moved = false;

  // The last frame in which the host showed it as a plane, with its place and buffer then.
  struct {
    int64_t frame = -1;
    Box area = {};
    int buffer = 0;
  } plane;
};

// A window's layers, and what has changed in them since its last picture was painted.
class LayerStack {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 7};

  ~LayerStack() { Restack({}); }

  void Resize(int width, int height, uint32_t background);
  // The layer shows once `Restack` lists it.
  std::shared_ptr<Layer> CreateLayer(std::shared_ptr<Picture> picture);
  // Bottom first. A layer that is left out is gone for good.
  void Restack(const std::vector<std::shared_ptr<Layer>>& layers);
  // Draws everything, into memory of its size.
  void PaintAll(std::shared_ptr<Painter> painter, Napi::Value target);

  const Box& box() const { return box_; }
  const std::vector<std::shared_ptr<Layer>>& layers() const { return layers_; }
  // Those of which something may show, bottom first.
  const std::vector<Layer*>& Visible();
  // Leaves out the layers in `planes`, and those that the damage cannot touch.
  DrawList List(Boxes damage, const std::vector<Layer*>& planes);

  const Boxes& damage() const { return damage_; }
  void Damage(const Box& box);
  // Turns what changed in a layer's picture into damage of the window.
  void CollectDamage(Layer& layer);
  void DiscardDamage() { damage_.clear(); }
  // Starts a picture in a buffer of this age, and returns what must be painted there.
  Boxes TakeDamage(int age);
  // For a stack that has no presenter: what has changed since the last call.
  std::vector<int> TakeChanges();
  // Everything is stale, in every buffer.
  void Invalidate();

  // A picture has been updated.
  std::function<void()> on_update;
  // Whether a host shows it.
  bool on_host = false;
  // The host needs a picture after `Invalidate`, even if planes cover all of it.
  bool needs_picture = true;
  // Layers have come, gone or moved. The presenter clears it.
  bool rearranged = false;

 private:
  friend class Layer;

  void FindVisible();
  void SetVisible(Layer& layer, bool visible);

  Box box_ = {};
  uint32_t background_ = 0;
  std::vector<std::shared_ptr<Layer>> layers_;
  std::vector<Layer*> visible_;
  bool visible_known_ = true;
  Boxes damage_;
  // What each recent picture changed, newest first.
  std::deque<Boxes> history_;
};

}  // namespace mullion
