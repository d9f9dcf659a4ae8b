#pragma once

#include <napi.h>

#include <functional>

namespace mullion {

// Has the first turn when a watched descriptor is readable.
struct FdFilter {
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 0x4c0a7e51b39d2f86};

  // Returns true if it has left nothing for JavaScript to do.
  std::function<bool()> handle;
};

}  // namespace mullion
