#pragma once

#include "common/mapped-memory.h"
#include "wayland/relay-output.h"

namespace mullion {

// Copies a relay's frames into the window's own buffers, for a host that is slow with subsurfaces. It is
// those buffers, the canvases, that the base class sends and lends.
class CopyingRelayOutput final : public WaylandRelayOutput {
 public:
  // src/wayland/relay.ts describes the targets. JavaScript keeps their Mappings until the relay is over.
  CopyingRelayOutput(wl_display* display, Find find, Napi::Object targets);

  bool HasRoom() const override;
  void Present(const std::vector<Update>& updates) override;

 private:
  struct Pixels {
    const MappedMemory* memory;
    int32_t offset, stride;
  };

  struct Canvas {
    Pixels pixels;
    // Where it differs from the newest canvas: for each plane, and last for the whole window.
    std::vector<Rect> stale;
  };

  static Pixels PixelsOf(Napi::Object pixels);
  static void Copy(const Pixels& from, const Rect& rect, const Pixels& to, int32_t x, int32_t y);
  size_t FreeCanvas() const;
  void OnRelease(size_t) override {}

  std::vector<Rect> places_;
  std::vector<Pixels> sources_;
  std::vector<Canvas> canvases_;
  size_t newest_ = 0;
  std::vector<Rect> damage_;
};

}  // namespace mullion
