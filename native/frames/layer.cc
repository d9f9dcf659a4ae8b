#include "frames/layer-stack.h"

namespace mullion {
namespace {

// Reads an array of numbers, and throws at any that is missing or out of range.
class NumberReader {
 public:
  explicit NumberReader(Napi::Value value) {
    if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != napi_float64_array)
      throw std::runtime_error("expected a Float64Array");
    auto array = value.As<Napi::Float64Array>();
    next_ = array.Data();
    end_ = next_ + array.ElementLength();
  }

  bool done() const { return next_ == end_; }
  double Next(double min, double max) {
    if (done() || !(*next_ >= min && *next_ <= max)) throw std::runtime_error("a layer's place is malformed");
    return *next_++;
  }
  int Int(int min = 0, int max = INT32_MAX) { return Next(min, max); }

  Box BoxWithin(const Box& bounds) {
    const int x = Int(bounds.x1, bounds.x2 - 1);
    const int y = Int(bounds.y1, bounds.y2 - 1);
    const int width = Int(1, bounds.x2 - x);
    return {x, y, x + width, y + Int(1, bounds.y2 - y)};
  }

  Axis AxisWithin(int length) {
    const double start = Next(-kFar, kFar);
    const double step = Next(-kFar, kFar);
    const int first = Int(0, length - 1);
    return {start, step, first, Int(first, length - 1)};
  }

  Projection NextProjection() {
    const auto slope = [&] { return Slope{Next(-kFar, kFar), Next(-kFar, kFar), Next(-kFar, kFar)}; };
    return {slope(), slope(), slope()};
  }

  Scope NextScope() {
    Scope scope = {Int(), Int(0, 255), {}};
    const auto length = [&] { return Next(0, kFar); };
    if (Int())
      scope.mask = Mask{NextProjection(), length(), length(), length(), length(), length(), Int() != 0};
    return scope;
  }

  Warp WarpWithin(const Box& buffer) {
    const Projection projection = NextProjection();
    const Box crop = BoxWithin(buffer);
    const auto cell = [&](int most) { return 1 << std::ilogb(Int(1, std::min(most, 256))); };
    return {projection, crop, cell(crop.width()), cell(crop.height())};
  }

 private:
  // Any number up to this is still finite as a float.
  static constexpr double kFar = 1e36;

  const double *next_, *end_;
};

}  // namespace

void Layer::Updated() {
  if (stack && stack->on_update) stack->on_update();
}

void Layer::Place(Napi::Value numbers) {
  if (!stack) return;
  NumberReader reader(numbers);
  DrawLayer next = {};
  Box size = {};
  if (!reader.done()) {
    next.group = reader.Int();
    for (int count = reader.Int(); count > 0; count--) next.scopes.push_back(reader.NextScope());
    if (reader.Int()) next.tint = reader.Next(0, UINT32_MAX);
    next.area = reader.BoxWithin(stack->box());
    size.x2 = reader.Int(1);
    size.y2 = reader.Int(1);
    if (reader.Int()) {
      next.warp = reader.WarpWithin(size);
    } else {
      next.turned = reader.Int();
      next.across = reader.AxisWithin(next.turned ? size.y2 : size.x2);
      next.down = reader.AxisWithin(next.turned ? size.x2 : size.y2);
    }
    while (!reader.done()) next.opaque.push_back(reader.BoxWithin(next.area));
  }
  stack->SetVisible(*this, false);
  stack->visible_known_ = false;
  if (reduction && !(next.warp && next.warp->HasCellsOf(reduction->warp))) reduction.reset();
  moved = !place.area.empty();
  place = std::move(next);
  buffer_box = size;
}

void Layer::SetDuties(bool counts_frames, bool paces_frames) {
  counts = counts_frames;
  paces = paces_frames;
}

bool Layer::HasPlaneShape() const {
  const Buffer& buffer = *picture->buffer();
  const auto in_place = [](const Axis& axis) { return axis.start == 0 && axis.step == 1; };
  return !covered && place.scopes.empty() && !place.warp && !place.opaque.empty() &&
         place.opaque[0] == place.area && buffer.kind != Buffer::kSolid && !buffer.upside_down &&
         !place.turned && in_place(place.across) && in_place(place.down) &&
         place.area.width() == buffer.box.x2 && place.area.height() == buffer.box.y2;
}

}  // namespace mullion
