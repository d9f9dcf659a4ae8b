#pragma once

#include <pixman.h>

#include <utility>
#include <vector>

#include "frames/draw-list.h"

namespace mullion {

// A set of pixels, as boxes that do not overlap.
class Region {
 public:
  Region() { pixman_region32_init(&region_); }
  explicit Region(const Box& box) {
    pixman_region32_init_rect(&region_, box.x1, box.y1, box.width(), box.height());
  }
  explicit Region(const std::vector<Box>& boxes) {
    static_assert(sizeof(Box) == sizeof(pixman_box32_t));
    pixman_region32_init_rects(&region_, reinterpret_cast<const pixman_box32_t*>(boxes.data()), boxes.size());
  }
  Region(Region&& other) noexcept : Region() { std::swap(region_, other.region_); }
  Region& operator=(Region&& other) noexcept {
    std::swap(region_, other.region_);
    return *this;
  }
  ~Region() { pixman_region32_fini(&region_); }

  int size() const { return pixman_region32_n_rects(&region_); }
  bool empty() const { return !pixman_region32_not_empty(&region_); }
  Box extents() const {
    return {region_.extents.x1, region_.extents.y1, region_.extents.x2, region_.extents.y2};
  }

  template <class Visit>
  void ForEach(Visit visit) const {
    int count = 0;
    const pixman_box32_t* boxes = pixman_region32_rectangles(&region_, &count);
    for (int i = 0; i < count; i++) visit(Box{boxes[i].x1, boxes[i].y1, boxes[i].x2, boxes[i].y2});
  }

  Region operator&(const Region& other) const {
    Region result;
    pixman_region32_intersect(&result.region_, &region_, &other.region_);
    return result;
  }
  void operator-=(const Region& other) { pixman_region32_subtract(&region_, &region_, &other.region_); }

 private:
  // Older versions of pixman take no const.
  mutable pixman_region32_t region_;
};

}  // namespace mullion
