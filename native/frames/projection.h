// What a layer needs once it is no longer an upright rectangle of whole pixels.
#pragma once

#include <cmath>

#include "frames/picture.h"

namespace mullion {

// A linear function of a point.
struct Slope {
  double x, y, constant;

  double At(double at_x, double at_y) const { return x * at_x + y * at_y + constant; }
  Slope operator+(const Slope& other) const { return {x + other.x, y + other.y, constant + other.constant}; }
  Slope operator*(double factor) const { return {x * factor, y * factor, constant * factor}; }
};

// Takes a point of the window to (u / w, v / w) of a plane. Where w is not positive, the plane is behind the
// eye.
struct Projection {
  Slope u, v, w;

  // The way back, in which w has the same sign.
  Projection Inverse() const {
    const auto cross = [](const Slope& a, const Slope& b) {
      return Slope{a.y * b.constant - a.constant * b.y, a.constant * b.x - a.x * b.constant,
                   a.x * b.y - a.y * b.x};
    };
    const Slope a = cross(v, w), b = cross(w, u), c = cross(u, v);
    const double scale = 1 / (u.x * a.x + u.y * a.y + u.constant * a.constant);
    return {Slope{a.x, b.x, c.x} * scale, Slope{a.y, b.y, c.y} * scale,
            Slope{a.constant, b.constant, c.constant} * scale};
  }
};

// A rounded rectangle about the origin of a plane. It says how much of each window pixel shows.
struct Mask {
  Projection projection;
  double half_width, half_height, radius;
  // Of a Gaussian blur, in the plane's units. With none, the edges fade over one window pixel.
  double sigma;
  // Moves sharp edges outwards, in window pixels.
  double outset;
  // What lies outside it shows, and so does all of a pixel that it covers by half or less.
  bool inverted;

  // A blurred corner is rounder than the rectangle's own.
  double CornerRadius() const {
    return sigma == 0 ? radius : std::min({std::hypot(radius, 1.6 * sigma), half_width, half_height});
  }
};

// A blur is a polynomial that ends this many sigmas from the edge.
inline constexpr double kBlurReach = 3;

// How a window's pixels are found in memory, bilinearly.
struct Warp {
  Projection projection;
  // Its edge pixels go on for ever.
  Box crop;
  // Cells of this many pixels, each a power of two, are averaged first. The last cell of a row or column
  // overlaps its neighbour, so that it is whole too.
  int cell_width, cell_height;

  bool reduces() const { return cell_width > 1 || cell_height > 1; }

  // The same picture from memory that holds one pixel for each cell.
  Warp Reduced() const {
    const auto& [u, v, w] = projection;
    return {
        {(u + w * -crop.x1) * (1.0 / cell_width), (v + w * -crop.y1) * (1.0 / cell_height), w},
        {0, 0, (crop.width() + cell_width - 1) / cell_width, (crop.height() + cell_height - 1) / cell_height},
        1,
        1};
  }

  bool HasCellsOf(const Warp& other) const {
    return crop == other.crop && cell_width == other.cell_width && cell_height == other.cell_height;
  }
};

// The averages of a warp's cells. They last from frame to frame, and only what is damaged is averaged again.
struct Reduction : Picture::Reader {
  Reduction(std::shared_ptr<Picture> source, const Warp& warp) : Reader(std::move(source)), warp(warp) {}

  // The cells that are out of date, which the caller must now average.
  Boxes TakeStaleCells() {
    const Box all = warp.Reduced().crop;
    const Buffer& buffer = *picture->buffer();
    const std::pair now(buffer.kind, buffer.fourcc);
    if (std::exchange(format_, now) != now) damage = {buffer.box};
    Boxes cells;
    for (const Box& damaged : std::exchange(damage, {})) {
      const Box box = buffer.InMemory(damaged) & warp.crop;
      if (box.empty()) continue;
      const auto column = [&](int x) { return (x - warp.crop.x1) / warp.cell_width; };
      const auto row = [&](int y) { return (y - warp.crop.y1) / warp.cell_height; };
      cells.push_back(all & Box{column(box.x1), row(box.y1), column(box.x2 - 1) + 2, row(box.y2 - 1) + 2});
    }
    return Simplify(cells, kMostPictureDamage);
  }

  const Warp warp;
  // For the software renderer. The other keeps a texture.
  std::vector<uint32_t> pixels;

 private:
  // Decides the order of the channels.
  std::optional<std::pair<Buffer::Kind, uint32_t>> format_;
};

}  // namespace mullion
