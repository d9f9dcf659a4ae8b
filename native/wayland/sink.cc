#include "wayland/sink.h"

#include <cmath>

#include "common/bind.h"

namespace mullion {
namespace {

// One on the screen, one on its way, and one to paint. They are made only as needed.
constexpr size_t kMostCanvases = 3;
// Hosts clip a region to its surface, so this one fits any size.
constexpr int kEverywhere = 1 << 20;

void Attach(wl_surface* surface, wl_buffer* buffer, const Boxes& damage) {
  wl_surface_attach(surface, buffer, 0, 0);
  for (const Box& box : Simplify(damage, kMostHostDamage))
    wl_surface_damage_buffer(surface, box.x1, box.y1, box.width(), box.height());
}

}  // namespace

WaylandSink::WaylandSink(Napi::Value options, const wl_interface* dmabuf_params)
    : display_(AddressIn<wl_display>(options, "display")),
      surface_(AddressIn<wl_surface>(options, "surface")),
      compositor_(AddressIn<wl_compositor>(options, "compositor")),
      subcompositor_(AddressIn<wl_subcompositor>(options, "subcompositor")),
      shm_(AddressIn<wl_shm>(options, "shm")),
      slow_with_subsurfaces_(Field<bool>(options, "slowWithSubsurfaces")),
      buffers_(std::make_shared<HostBuffers>(options, dmabuf_params)) {
  paces_frames = true;
  buffers_->on_request = [this] { wl_display_flush(display_); };
}

WaylandSink::Canvas::Canvas(const Box& size, WaylandSink& owner) : memory(size), sink(owner) {
  static const wl_buffer_listener released = {[](void* data, wl_buffer*) {
    auto& canvas = *static_cast<Canvas*>(data);
    canvas.held = false;
    if (!canvas.sink.busy) canvas.sink.on_ready();
  }};
  proxy =
      CreateShmBuffer(sink.shm_, {memory.fd.get(), 0, uint32_t(size.x2) * 4}, size, WL_SHM_FORMAT_XRGB8888);
  if (proxy) wl_buffer_add_listener(proxy.get(), &released, this);
}

bool WaylandSink::Accepts(const std::shared_ptr<Buffer>& buffer, const Box& area) {
  // A subsurface lies on the host's logical grid, which meets device pixels only at a whole scale.
  const int scale = host_scale;
  const bool on_grid =
      scale == host_scale && area.x1 % scale + area.y1 % scale + area.x2 % scale + area.y2 % scale == 0;
  const bool cheap = swaps || !slow_with_subsurfaces_ || area == window;
  return surface_ && on_grid && cheap && IsWorthAPlane(area, window) && buffers_->Prepare(*buffer);
}

// The free canvas with the newest picture needs the least painting.
std::optional<HostCanvas> WaylandSink::Acquire(bool afresh) {
  if (!surface_) return std::nullopt;
  acquired_ = nullptr;
  for (Canvas& canvas : canvases_) {
    if (canvas.held || !(canvas.memory.box == window)) continue;
    if (!acquired_ || canvas.memory.age < acquired_->memory.age) acquired_ = &canvas;
  }
  if (!acquired_ && afresh) retired_.splice(retired_.end(), canvases_);
  if (!acquired_ && canvases_.size() < kMostCanvases) acquired_ = &canvases_.emplace_back(window, *this);
  if (!acquired_) return std::nullopt;
  return HostCanvas{acquired_->memory.rows(), acquired_->memory.age};
}

void WaylandSink::FreeCanvases() {
  acquired_ = nullptr;
  canvases_.remove_if([](const Canvas& canvas) { return !canvas.held; });
}

void WaylandSink::Present(const Boxes* painted, const std::vector<HostPlane>& planes) {
  if (!surface_) return;
  if (painted) {
    for (Canvas& canvas : canvases_) canvas.memory.age += canvas.memory.age > 0;
    acquired_->memory.age = 1;
  }
  // A host that does not cull, such as Sway on pixman, would copy the hidden picture below a subsurface.
  if (!planes.empty() && planes[0].area == window) {
    const HostPlane& plane = planes[0];
    BeginFrame({});
    const bool stays = std::exchange(filling_, plane.key) == plane.key;
    const bool same = std::exchange(filling_buffer_, plane.buffer->id) == plane.buffer->id;
    if (!stays || !same || !plane.damage.empty())
      Attach(surface_, buffers_->Lend(plane.buffer), stays ? plane.damage : Boxes{window});
  } else {
    BeginFrame(planes);
    // Even if other planes hide all of it, a picture must take the buffer's place, or that is never released.
    if (painted || (filling_ && Acquire(false))) {
      acquired_->held = true;
      Attach(surface_, acquired_->proxy.get(), std::exchange(filling_, nullptr) ? Boxes{window} : *painted);
    }
  }
  wl_surface_commit(surface_);
  EndFrame();
}

void WaylandSink::PresentSwap(const std::function<void()>& swap, const std::vector<HostPlane>& planes) {
  if (!surface_) return;
  BeginFrame(planes);
  try {
    // EGL_KHR_platform_wayland has the swap commit the surface before it returns, which shows the planes.
    swap ? swap() : wl_surface_commit(surface_);
  } catch (...) {
    EndFrame();
    throw;
  }
  EndFrame();
}

void WaylandSink::BeginFrame(const std::vector<HostPlane>& planes) {
  leaving_.swap(subsurfaces_);
  int64_t uncovered = window.area();
  for (const HostPlane& plane : planes) {
    subsurfaces_.insert(leaving_.extract(plane.key));
    uncovered -= plane.area.area();
  }
  // Some hosts give no frame callbacks to a surface that its own planes hide.
  Pace(uncovered <= 0 ? SubsurfaceOf(planes[0]).surface.get() : surface_);
  for (const HostPlane& plane : planes) {
    Subsurface& shown = SubsurfaceOf(plane);
    if (Update(shown, plane) || shown.surface.get() == paced_) wl_surface_commit(shown.surface.get());
  }
  // Destroying a subsurface takes effect at once, so these are emptied in step with the frame first.
  for (const auto& [key, gone] : leaving_) {
    wl_surface_attach(gone.surface.get(), nullptr, 0, 0);
    wl_surface_commit(gone.surface.get());
  }
}

void WaylandSink::EndFrame() {
  leaving_.clear();
  retired_.clear();
}

WaylandSink::Subsurface& WaylandSink::SubsurfaceOf(const HostPlane& plane) {
  Subsurface& shown = subsurfaces_[plane.key];
  if (shown.surface) return shown;
  shown.surface.reset(wl_compositor_create_surface(compositor_));
  shown.role.reset(wl_subcompositor_get_subsurface(subcompositor_, shown.surface.get(), surface_));
  wl_region* region = wl_compositor_create_region(compositor_);
  wl_surface_set_input_region(shown.surface.get(), region);
  wl_region_add(region, 0, 0, kEverywhere, kEverywhere);
  wl_surface_set_opaque_region(shown.surface.get(), region);
  wl_region_destroy(region);
  return shown;
}

// Returns whether the surface needs a commit.
bool WaylandSink::Update(Subsurface& shown, const HostPlane& plane) {
  const int scale = host_scale;
  const bool in_place = shown.scale == scale && shown.area == plane.area;
  if (in_place && plane.damage.empty() && shown.buffer == plane.buffer->id) return false;
  if (!in_place) {
    wl_subsurface_set_position(shown.role.get(), plane.area.x1 / scale, plane.area.y1 / scale);
    wl_surface_set_buffer_scale(shown.surface.get(), scale);
  }
  shown.area = plane.area;
  shown.scale = scale;
  shown.buffer = plane.buffer->id;
  Attach(shown.surface.get(), buffers_->Lend(plane.buffer),
         in_place ? plane.damage : Boxes{plane.buffer->box});
  return true;
}

void WaylandSink::Pace(wl_surface* surface) {
  static const wl_callback_listener done = {[](void* self, wl_callback*, uint32_t) {
    static_cast<WaylandSink*>(self)->callback_.reset();
    static_cast<WaylandSink*>(self)->Ready();
  }};
  busy = true;
  if (std::exchange(paced_, surface) == surface && callback_) return;
  callback_.reset(wl_surface_frame(surface));
  if (callback_) wl_callback_add_listener(callback_.get(), &done, this);
}

// The round trip keeps frames from piling up in the socket of a host that has stopped.
void WaylandSink::Prod() {
  static const wl_callback_listener done = {[](void* self, wl_callback*, uint32_t) {
    static_cast<WaylandSink*>(self)->round_trip_.reset();
    static_cast<WaylandSink*>(self)->Ready();
  }};
  if (!surface_ || round_trip_) return;
  round_trip_.reset(wl_display_sync(display_));
  if (round_trip_) wl_callback_add_listener(round_trip_.get(), &done, this);
}

void WaylandSink::Ready() {
  if (std::exchange(busy, false)) on_ready();
}

bool WaylandSink::Flush() { return surface_ && wl_display_flush(display_) < 0; }

void WaylandSink::Close() {
  if (!std::exchange(surface_, nullptr)) return;
  busy = false;
  callback_.reset();
  round_trip_.reset();
  subsurfaces_.clear();
  canvases_.clear();
  EndFrame();
  buffers_->Close();
}

}  // namespace mullion
