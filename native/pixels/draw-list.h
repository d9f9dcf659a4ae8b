// One frame's drawing, as src/ui-process/render/draw-list.ts encodes it. Both renderers read it.
#pragma once

#include <napi.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace mullion {

struct Box {
  int x1, y1, x2, y2;

  int width() const { return x2 - x1; }
  int height() const { return y2 - y1; }
  bool empty() const { return x2 <= x1 || y2 <= y1; }
  Box operator&(const Box& other) const {
    return {std::max(x1, other.x1), std::max(y1, other.y1), std::min(x2, other.x2), std::min(y2, other.y2)};
  }
};

// How one axis of the window runs through the buffer.
struct Axis {
  // The buffer coordinate at the near edge of the layer's area, and its change for each window pixel.
  double start, step;
  // No pixel outside these two is sampled.
  int first, last;
};

struct DrawLayer {
  // Neighbours with the same group are blended together before `opacity` (0 to 255) applies.
  int group, opacity;
  Box area;
  bool solid, red_first, has_alpha;
  // The window's x runs along the buffer's y.
  bool turned;
  // A solid layer's colour as ARGB. Otherwise it names the pixels, in the renderer's own terms.
  uint32_t source;
  int width, height;
  Axis across, down;
  std::vector<Box> opaque;
};

struct DrawList {
  int width, height;
  uint32_t background;
  std::vector<Box> damage;
  // Bottom first.
  std::vector<DrawLayer> layers;
};

// Reads numbers from a Float64Array, and throws at any that is missing or out of range.
class NumberReader {
 public:
  explicit NumberReader(Napi::Value value) : env_(value.Env()) {
    if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != napi_float64_array) {
      throw Napi::TypeError::New(env_, "expected a Float64Array");
    }
    auto array = value.As<Napi::Float64Array>();
    next_ = array.Data();
    end_ = next_ + array.ElementLength();
  }

  double Next(double min, double max) {
    if (next_ == end_ || !(*next_ >= min && *next_ <= max)) {
      throw Napi::RangeError::New(env_, "the draw list is malformed");
    }
    return *next_++;
  }
  int Int(int min = 0, int max = INT32_MAX) { return Next(min, max); }
  uint32_t Word() { return Next(0, UINT32_MAX); }

  Box BoxWithin(const Box& bounds) {
    const int x = Int(bounds.x1, bounds.x2 - 1);
    const int y = Int(bounds.y1, bounds.y2 - 1);
    const int width = Int(1, bounds.x2 - x);
    return {x, y, x + width, y + Int(1, bounds.y2 - y)};
  }

  Axis AxisWithin(int length) {
    constexpr double kFar = 1e12;
    const double start = Next(-kFar, kFar);
    const double step = Next(-kFar, kFar);
    const int first = Int(0, length - 1);
    return {start, step, first, Int(first, length - 1)};
  }

 private:
  Napi::Env env_;
  const double* next_;
  const double* end_;
};

inline DrawLayer ReadDrawLayer(NumberReader& reader, const Box& window) {
  DrawLayer layer;
  layer.group = reader.Int();
  layer.opacity = reader.Int(0, 255);
  layer.area = reader.BoxWithin(window);
  const int flags = reader.Int();
  layer.solid = flags & 1;
  layer.red_first = flags & 2;
  layer.has_alpha = flags & 4;
  layer.turned = flags & 8;
  layer.source = reader.Word();
  layer.width = reader.Int(1);
  layer.height = reader.Int(1);
  layer.across = reader.AxisWithin(layer.turned ? layer.height : layer.width);
  layer.down = reader.AxisWithin(layer.turned ? layer.width : layer.height);
  for (int count = reader.Int(); count > 0; count--) layer.opaque.push_back(reader.BoxWithin(layer.area));
  return layer;
}

inline DrawList ReadDrawList(NumberReader& reader) {
  DrawList list;
  list.width = reader.Int(1);
  list.height = reader.Int(1);
  list.background = reader.Word();
  const Box window = {0, 0, list.width, list.height};
  for (int count = reader.Int(); count > 0; count--) list.damage.push_back(reader.BoxWithin(window));
  for (int count = reader.Int(); count > 0; count--) list.layers.push_back(ReadDrawLayer(reader, window));
  return list;
}

}  // namespace mullion
