#include "wayland/copying-output.h"

#include <numeric>

#include "common/lists.h"

namespace mullion {
namespace {

using Rect = RelayOutput::Rect;

// More rectangles than this reach the host as the one around them all.
constexpr size_t kMostDamage = 32;

Rect RectOf(Napi::Object rect) {
  return {IntOf(rect, "x"), IntOf(rect, "y"), IntOf(rect, "width"), IntOf(rect, "height")};
}

Rect Enclose(const Rect& a, const Rect& b) {
  if (a.width == 0) return b;
  const int32_t x = std::min(a.x, b.x), y = std::min(a.y, b.y);
  return {x, y, std::max(a.x + a.width, b.x + b.width) - x, std::max(a.y + a.height, b.y + b.height) - y};
}

bool Contains(const Rect& outer, const Rect& inner) {
  const Rect both = Enclose(outer, inner);
  return both.width == outer.width && both.height == outer.height;
}

}  // namespace

CopyingRelayOutput::CopyingRelayOutput(wl_display* display, Find find, Napi::Object targets)
    : WaylandRelayOutput(display, std::move(find), targets) {
  const auto copies = targets.Get("copies").As<Napi::Object>();
  const Rect window = RectOf(copies.Get("window").As<Napi::Object>());
  places_ = ListOf(copies.Get("places"), RectOf);
  sources_ = ListOf(copies.Get("sources"), PixelsOf);
  canvases_ = ListOf(copies.Get("canvases"), [&](Napi::Object pixels) {
    Canvas canvas = {PixelsOf(pixels), std::vector<Rect>(places_.size())};
    canvas.stale.push_back(window);
    return canvas;
  });
  canvases_.at(newest_).stale.back() = {};
}

CopyingRelayOutput::Pixels CopyingRelayOutput::PixelsOf(Napi::Object pixels) {
  return {&UnwrapMapping(pixels.Get("memory")), IntOf(pixels, "offset"), IntOf(pixels, "stride")};
}

size_t CopyingRelayOutput::FreeCanvas() const {
  if (!IsLent(newest_)) return newest_;
  size_t canvas = 0;
  while (canvas < canvases_.size() && IsLent(canvas)) canvas++;
  return canvas;
}

bool CopyingRelayOutput::HasRoom() const { return FreeCanvas() < canvases_.size(); }

void CopyingRelayOutput::Present(const std::vector<Update>& updates) {
  const size_t chosen = FreeCanvas();
  Canvas& canvas = canvases_.at(chosen);
  damage_.clear();
  for (const auto& [plane, buffer, damage] : updates) {
    const Rect& place = places_.at(plane);
    for (const auto& [x, y, width, height] : *damage) {
      const Rect rect = damage_.emplace_back(Rect{place.x + x, place.y + y, width, height});
      if (Contains(rect, canvas.stale[plane])) canvas.stale[plane] = {};
      for (Canvas& other : canvases_) {
        if (&other != &canvas) other.stale[plane] = Enclose(other.stale[plane], rect);
      }
    }
  }
  for (Rect& stale : canvas.stale) {
    Copy(canvases_[newest_].pixels, stale, canvas.pixels, stale.x, stale.y);
    stale = {};
  }
  for (const auto& [plane, buffer, damage] : updates) {
    for (const Rect& rect : *damage) {
      Copy(sources_.at(buffer), rect, canvas.pixels, places_[plane].x + rect.x, places_[plane].y + rect.y);
    }
    listener->OnRelease(buffer);
  }
  newest_ = chosen;
  if (damage_.size() > kMostDamage)
    damage_ = {std::accumulate(damage_.begin(), damage_.end(), Rect{}, Enclose)};
  WaylandRelayOutput::Present({{0, chosen, &damage_}});
}

// Does nothing if either memory has been closed.
void CopyingRelayOutput::Copy(const Pixels& from, const Rect& rect, const Pixels& to, int32_t x, int32_t y) {
  const size_t row_bytes = size_t(rect.width) * 4;
  const auto locate = [&](const Pixels& pixels, size_t left, size_t top) -> uint8_t* {
    const size_t start = pixels.offset + top * pixels.stride + left * 4;
    const size_t end = start + size_t(rect.height - 1) * pixels.stride + row_bytes;
    return pixels.memory->data && end <= pixels.memory->size ? pixels.memory->data + start : nullptr;
  };
  if (rect.width == 0) return;
  const uint8_t* source = locate(from, rect.x, rect.y);
  uint8_t* target = locate(to, x, y);
  for (size_t row = 0; source && target && row < size_t(rect.height); row++) {
    std::memcpy(target + row * to.stride, source + row * from.stride, row_bytes);
  }
}

}  // namespace mullion
