#pragma once

#include <list>

#include "frames/sink.h"
#include "wayland/host-buffers.h"

namespace mullion {

// Shows frames on a Wayland window: the painted picture on its own surface, and each plane on a subsurface.
class WaylandSink : public FrameSink {
 public:
  // src/wayland/native.ts describes the options. Close it before the display.
  WaylandSink(Napi::Value options, const wl_interface* dmabuf_params);

  ~WaylandSink() override { Close(); }

  bool Accepts(const std::shared_ptr<Buffer>& buffer, const Box& area) override;
  std::optional<HostCanvas> Acquire(bool afresh) override;
  void FreeCanvases() override;
  void Present(const Boxes* painted, const std::vector<HostPlane>& planes) override;
  void PresentSwap(const std::function<void()>& swap, const std::vector<HostPlane>& planes) override;
  bool Flush() override;
  void Prod() override;
  void Close() override;

  // Device pixels for each of the host's logical ones.
  double host_scale = 1;

 private:
  struct Canvas {
    Canvas(const Box& size, WaylandSink& sink);

    CanvasMemory memory;
    WaylandSink& sink;
    Proxy<wl_buffer> proxy;
    bool held = false;
  };

  struct Subsurface {
    Proxy<wl_surface> surface;
    Proxy<wl_subsurface> role;
    Box area = {};
    int scale = 0, buffer = 0;
  };

  // Sends all of a frame but its picture. Commit the window's surface next, then call `EndFrame`.
  void BeginFrame(const std::vector<HostPlane>& planes);
  void EndFrame();
  Subsurface& SubsurfaceOf(const HostPlane& plane);
  bool Update(Subsurface& shown, const HostPlane& plane);
  void Pace(wl_surface* surface);
  void Ready();

  wl_display* const display_;
  wl_surface* surface_;
  wl_compositor* const compositor_;
  wl_subcompositor* const subcompositor_;
  wl_shm* const shm_;
  const bool slow_with_subsurfaces_;
  const std::shared_ptr<HostBuffers> buffers_;

  std::list<Canvas> canvases_, retired_;
  Canvas* acquired_ = nullptr;
  std::map<const void*, Subsurface> subsurfaces_, leaving_;
  // The plane that is on the window's own surface in place of a picture, and its buffer.
  const void* filling_ = nullptr;
  int filling_buffer_ = 0;
  Proxy<wl_callback> callback_, round_trip_;
  wl_surface* paced_ = nullptr;
};

}  // namespace mullion
