#pragma once

#include "frames/projection.h"
#include "pixels/rows.h"

namespace mullion {

// Brings a reduction up to date with its picture, whose pixels are `source`, and returns its own.
inline PixelRows Reduce(const RowLoops& loops, Reduction& reduction, PixelRows source) {
  const auto& [projection, crop, cell_width, cell_height] = reduction.warp;
  const Box all = reduction.warp.Reduced().crop;
  reduction.pixels.resize(all.area());
  std::vector<uint32_t> row;
  for (const Box& cells : reduction.TakeStaleCells()) {
    const int whole = std::min(cells.x2, crop.width() / cell_width) - cells.x1;
    row.resize(2 * RowLoops::Padded(cells.width() * cell_width));
    for (int y = cells.y1; y < cells.y2; y++) {
      uint32_t* top =
          source.data + std::min(crop.y1 + y * cell_height, crop.y2 - cell_height) * source.stride;
      loops.average_rows(row.data(), {top + crop.x1 + cells.x1 * cell_width, source.stride}, cell_height,
                         whole * cell_width);
      if (whole < cells.width()) {
        loops.average_rows(row.data() + whole * cell_width, {top + crop.x2 - cell_width, source.stride},
                           cell_height, cell_width);
      }
      // Rounding goes down and up by turns, so that a small picture is no lighter than a large one.
      bool round_up = false;
      for (int left = cell_width / 2; left > 0; left /= 2, round_up = !round_up)
        loops.halve(row.data(), cells.width() * left, round_up);
      std::copy_n(row.data(), cells.width(), &reduction.pixels[size_t(y) * all.x2 + cells.x1]);
    }
  }
  return {reduction.pixels.data(), size_t(all.x2)};
}

}  // namespace mullion
