#pragma once

#include <vector>

#include "frames/draw-list.h"
#include "pixels/rows.h"
#include "pixels/sampler.h"

namespace mullion {

// Draws the list's damage into `target`, as ARGB. `sources` holds the pixels of each layer of the list.
void Compose(const RowLoops& loops, const DrawList& list, const std::vector<PixelRows>& sources,
             PixelRows target);

}  // namespace mullion
