// Sorts the pixels near a mask by how much of them shows, so that only its fringe needs working out.
#pragma once

#include <cmath>
#include <vector>

#include "frames/projection.h"
#include "pixels/region.h"

namespace mullion {

// Both regions are staircases, whose steps lie on the same rows whatever is asked about.
class Outline {
 public:
  // Of the pixels in `bounds`.
  Outline(const Mask& mask, const Box& bounds) {
    const double blur = kBlurReach * mask.sigma;
    // Low steps make a thinner fringe. They cost nothing along upright sides, where they merge.
    const auto& [u, v, w] = mask.projection;
    const int rows = u.y == 0 && v.x == 0 && w.x == 0 && w.y == 0 ? 4 : 16;
    const Region reached = Fill(Sides(mask, blur, 0), bounds, rows, true);
    const Region covered = Fill(Sides(mask, -blur, mask.CornerRadius()), bounds, rows, false);
    shown = Region(bounds);
    whole = Region(bounds);
    if (mask.inverted) {
      shown -= covered;
      whole -= reached;
    } else {
      shown = shown & reached;
      whole = whole & covered;
    }
  }

  // Nothing shows outside the first, and everything shows inside the second.
  Region shown, whole;

 private:
  // Each is positive inside the rectangle, once that has grown by `margin` and lost its corners.
  static std::vector<Slope> Sides(const Mask& mask, double margin, double corner) {
    const auto& [u, v, w] = mask.projection;
    const double across = mask.half_width + margin, down = mask.half_height + margin;
    std::vector<Slope> sides = {w};
    for (const double sign : {-1, 1}) {
      for (Slope side : {w * across + u * sign, w * down + v * sign}) {
        side.constant += mask.outset * std::hypot(side.x, side.y);
        sides.push_back(side);
      }
      if (corner == 0) continue;
      for (const double other : {-1, 1}) sides.push_back(w * (across + down - corner) + u * sign + v * other);
    }
    return sides;
  }

  // The pixels that touch the inside of all sides, or else those that lie wholly there.
  static Region Fill(const std::vector<Slope>& sides, const Box& bounds, int rows, bool touching) {
    constexpr double kSlack = 1e-6;
    Boxes steps;
    for (int top = bounds.y1 / rows * rows; top < bounds.y2; top += rows) {
      double left = bounds.x1, right = bounds.x2;
      for (const Slope& side : sides) {
        const auto [least, most] = std::minmax({side.At(0, top), side.At(0, top + rows)});
        const double rest = touching ? most : least;
        if (side.x > 0)
          left = std::max(left, -rest / side.x);
        else if (side.x < 0)
          right = std::min(right, -rest / side.x);
        else if (rest < 0)
          right = bounds.x1;
      }
      if (!(left < right)) continue;
      const int x1 = touching ? std::floor(left + kSlack) : std::ceil(left - kSlack);
      const int x2 = touching ? std::ceil(right - kSlack) : std::floor(right + kSlack);
      if (x1 < x2) steps.push_back({x1, top, x2, top + rows});
    }
    return Region(steps);
  }
};

}  // namespace mullion
