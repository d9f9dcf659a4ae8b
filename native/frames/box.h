// Rectangles of whole pixels, and lists of them that serve as damage.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace mullion {

struct Box {
  int x1, y1, x2, y2;

  int width() const { return x2 - x1; }
  int height() const { return y2 - y1; }
  int64_t area() const { return int64_t{width()} * height(); }
  bool empty() const { return x2 <= x1 || y2 <= y1; }
  Box operator&(const Box& other) const {
    return {std::max(x1, other.x1), std::max(y1, other.y1), std::min(x2, other.x2), std::min(y2, other.y2)};
  }
  // The box around both.
  Box operator|(const Box& other) const {
    return {std::min(x1, other.x1), std::min(y1, other.y1), std::max(x2, other.x2), std::max(y2, other.y2)};
  }
  bool operator==(const Box& other) const { return Contains(other) && other.Contains(*this); }
  bool Overlaps(const Box& other) const { return !(*this & other).empty(); }
  bool Contains(const Box& other) const {
    return other.x1 >= x1 && other.y1 >= y1 && other.x2 <= x2 && other.y2 <= y2;
  }
};

// They may overlap.
using Boxes = std::vector<Box>;

// There must be at least one.
inline Box Enclose(const Boxes& boxes) {
  return std::accumulate(boxes.begin(), boxes.end(), boxes.front(), std::bit_or<Box>());
}

// The x, y, width and height of each.
inline std::vector<int> NumbersOf(const Boxes& boxes) {
  std::vector<int> numbers;
  for (const Box& box : boxes) numbers.insert(numbers.end(), {box.x1, box.y1, box.width(), box.height()});
  return numbers;
}

// The list turns into the one box around it rather than grow past `most`.
inline void AddDamage(Boxes& damage, const Box& box, size_t most) {
  if (box.empty() || (!damage.empty() && damage.front().Contains(box))) return;
  damage.push_back(box);
  if (damage.size() > most) damage = {Enclose(damage)};
}

// The same pixels or more, in boxes that cost no more to copy than the one around them all.
inline Boxes Simplify(const Boxes& boxes, size_t most) {
  int64_t area = 0;
  for (const Box& box : boxes) area += box.area();
  if (boxes.size() > 1 && (boxes.size() > most || area > Enclose(boxes).area())) return {Enclose(boxes)};
  return boxes;
}

// What is left of `boxes` outside every hole.
inline Boxes Subtract(Boxes boxes, const Boxes& holes) {
  for (const Box& hole : holes) {
    Boxes rest;
    for (const Box& box : boxes) {
      const Box cut = box.Overlaps(hole) ? box & hole : Box{box.x1, box.y2, box.x2, box.y2};
      for (const Box& part : {Box{box.x1, box.y1, box.x2, cut.y1}, Box{box.x1, cut.y1, cut.x1, cut.y2},
                              Box{cut.x2, cut.y1, box.x2, cut.y2}, Box{box.x1, cut.y2, box.x2, box.y2}}) {
        if (!part.empty()) rest.push_back(part);
      }
    }
    boxes = std::move(rest);
  }
  return boxes;
}

}  // namespace mullion
