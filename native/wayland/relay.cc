#include "wayland/relay.h"

#include <poll.h>
#include <wayland-client-protocol.h>
#include <wayland-server-protocol.h>

#include <algorithm>

#include "common/errno-error.h"
#include "common/lists.h"
#include "common/monotonic-time.h"
#include "common/shared.h"

namespace mullion {
namespace {

// A longer commit is left to JavaScript. This bounds what a client can make us keep, and send to the host.
constexpr size_t kMostWords = 128;

// mullion_view_v1.frame_time
constexpr uint32_t kFrameTimeEvent = 1;

int64_t AreaOf(const std::vector<RelayOutput::Rect>& rects) {
  int64_t area = 0;
  for (const auto& rect : rects) area += int64_t{rect.width} * rect.height;
  return area;
}

bool IsReadable(int fd) {
  pollfd wanted = {fd, POLLIN, 0};
  return poll(&wanted, 1, 0) > 0;
}

}  // namespace

Relay::Relay(Context context, Handle handle, Napi::Object plan)
    : context_(std::move(context)),
      handle_(handle),
      output_(Shared<RelayOutput>(plan.Get("output"))),
      timer_(CreateTimer()),
      interval_(NumberOf(plan, "interval")),
      patience_(NumberOf(plan, "patience")),
      last_frame_(NumberOf(plan, "lastFrame")) {
  if (!timer_) throw ErrnoError(plan.Env(), "timerfd_create");
  buffers_ = ListOf(plan.Get("buffers"), [](Napi::Object buffer) {
    const auto fences = ListOf(buffer.Get("fences"), [](Napi::Object fence) { return IntOf(fence, "fd"); });
    return Buffer{IntOf(buffer, "resource"), IntOf(buffer, "shape"), IntOf(buffer, "locks"), fences};
  });
  planes_ = ListOf(plan.Get("planes"), [&](Napi::Object plane) {
    wl_resource* surface = context_.find(IntOf(plane, "surface"));
    return Plane{IntOf(plane, "surface"),
                 surface ? wl_resource_get_client(surface) : nullptr,
                 &buffers_.at(IntOf(plane, "buffer")),
                 IntOf(plane, "width"),
                 IntOf(plane, "height"),
                 NumberOf(plane, "across"),
                 NumberOf(plane, "down"),
                 IntOf(plane, "view"),
                 NumberOf(plane, "timeOrigin")};
  });
  // The timer only wakes the server, which calls `Advance` after each dispatch.
  const auto ignore = [](int, uint32_t, void*) { return 0; };
  timer_source_ = wl_event_loop_add_fd(context_.loop, timer_.get(), WL_EVENT_READABLE, ignore, nullptr);
  if (!timer_source_) throw ErrnoError(plan.Env(), "wl_event_loop_add_fd");
  if (const auto output = output_.lock()) output->listener = this;
  Advance();
}

Relay::~Relay() {
  if (const auto output = output_.lock()) output->listener = nullptr;
  wl_event_source_remove(timer_source_);
}

bool Relay::Take(wl_resource* target, bool is_surface, const Batch::Record& request) {
  if (halted_ || !Serves(wl_resource_get_client(target))) return false;
  const auto plane = std::find_if(planes_.begin(), planes_.end(),
                                  [&](const Plane& each) { return each.surface == request.handle(); });
  if (plane != planes_.end() && Keep(*plane, request)) return true;
  // The client may draw on its other surfaces, such as pages in other windows, with other buffers.
  const bool unrelated = is_surface && plane == planes_.end() && request.opcode() != WL_SURFACE_DESTROY &&
                         (request.opcode() != WL_SURFACE_ATTACH || !FindBuffer(request.arguments()[0]));
  if (!unrelated) Halt();
  return false;
}

bool Relay::Keep(Plane& plane, const Batch::Record& request) {
  Commit& next = plane.next;
  if (next.complete || next.records.size() > kMostWords) return false;
  const int32_t* arguments = request.arguments();
  switch (request.opcode()) {
    case WL_SURFACE_ATTACH: {
      Buffer* buffer = FindBuffer(arguments[0]);
      if (!buffer || buffer->shape != plane.buffer->shape || arguments[1] || arguments[2]) return false;
      const auto attaches = [&](const Plane& other) { return other.next.buffer == buffer; };
      if (buffer->locks > 0 || std::any_of(planes_.begin(), planes_.end(), attaches)) return false;
      next.buffer = buffer;
      break;
    }
    case WL_SURFACE_DAMAGE:
      AddDamage(plane, arguments, plane.across, plane.down);
      break;
    case WL_SURFACE_DAMAGE_BUFFER:
      AddDamage(plane, arguments, 1, 1);
      break;
    case WL_SURFACE_FRAME:
      next.callbacks.push_back(arguments[0]);
      break;
    case WL_SURFACE_COMMIT:
      if (!next.buffer) return false;
      // Overlapping rectangles must not make us, or the host, copy more than the whole buffer.
      if (AreaOf(next.damage) > int64_t{plane.width} * plane.height)
        next.damage = {{0, 0, plane.width, plane.height}};
      next.complete = true;
      commits_++;
      break;
    default:
      return false;
  }
  next.records.insert(next.records.end(), request.words.begin(), request.words.end());
  return true;
}

void Relay::AddDamage(Plane& plane, const int32_t* rect, double across, double down) {
  const auto clamp = [](double value, int32_t most) { return int32_t(std::clamp<double>(value, 0, most)); };
  const double x = rect[0], y = rect[1];
  const int32_t left = clamp(std::floor(x * across), plane.width);
  const int32_t top = clamp(std::floor(y * down), plane.height);
  const int32_t right = clamp(std::ceil((x + rect[2]) * across), plane.width);
  const int32_t bottom = clamp(std::ceil((y + rect[3]) * down), plane.height);
  if (left < right && top < bottom) plane.next.damage.push_back({left, top, right - left, bottom - top});
}

Relay::Buffer* Relay::FindBuffer(Handle resource) {
  for (Buffer& buffer : buffers_) {
    if (buffer.resource == resource) return &buffer;
  }
  return nullptr;
}

bool Relay::Serves(wl_client* client) const {
  return std::any_of(planes_.begin(), planes_.end(),
                     [&](const Plane& each) { return each.client == client; });
}

// The pace is that of src/ui-process/repaint-loop.ts.
void Relay::Advance() {
  if (halted_) return;
  const double now = MonotonicTime();
  const double due = last_frame_ + interval_;
  if (commits_ > 0 && !host_busy_ && now >= due) Present(now - due < interval_ / 2 ? due : now);
  if (halted_ || now >= last_frame_ + patience_) return Halt();
  if (now < last_frame_ + interval_) {
    SetAlarm(last_frame_ + interval_);
  } else if (now >= alarm_) {
    SetAlarm(last_frame_ + patience_);
  }
}

void Relay::Present(double time) {
  updates_.clear();
  for (Plane& plane : planes_) {
    const Commit& next = plane.next;
    if (!next.complete && time > plane.deadline) return Halt();
    if (!next.complete) continue;
    if (!std::all_of(next.buffer->fences.begin(), next.buffer->fences.end(), IsReadable)) return Halt();
    updates_.push_back(
        {size_t(&plane - planes_.data()), size_t(next.buffer - buffers_.data()), &next.damage});
  }
  const auto output = output_.lock();
  if (!output || !output->HasRoom()) return Halt();
  // The surface's lock and the host's.
  for (const auto& update : updates_) buffers_[update.buffer].locks += 2;
  output->Present(updates_);
  host_busy_ = true;
  last_frame_ = time;
  commits_ = 0;
  for (const auto& update : updates_) MakeCurrent(planes_[update.plane], time);
  for (const auto& update : updates_) Flush(planes_[update.plane].client);
}

void Relay::MakeCurrent(Plane& plane, double time) {
  Commit& next = plane.next;
  // A client that has not waited for the last callbacks need not wait for these any longer.
  Answer(plane);
  plane.replaced = std::exchange(plane.buffer, std::exchange(next.buffer, nullptr));
  plane.frames++;
  plane.frame_time = time;
  plane.deadline = next.callbacks.empty() ? INFINITY : time + patience_;
  plane.owed.swap(next.callbacks);
  plane.last_damage.swap(next.damage);
  next.damage.clear();
  next.records.clear();
  next.complete = false;
  Release(*plane.replaced);
  if (plane.replaced->locks == 0 || !plane.replaced->fences.empty()) Answer(plane);
}

// Lets the client draw its next frame.
void Relay::Answer(Plane& plane) {
  if (wl_resource* view = plane.owed.empty() ? nullptr : context_.find(plane.view)) {
    const int64_t nanoseconds = std::llround(std::max(0.0, plane.frame_time - plane.time_origin) * 1e6);
    wl_resource_post_event(view, kFrameTimeEvent, uint32_t(nanoseconds / 1000000000),
                           uint32_t(nanoseconds % 1000000000));
  }
  for (const Handle handle : plane.owed) {
    wl_resource* callback = context_.find(handle);
    if (!callback) continue;
    wl_callback_send_done(callback, uint32_t(uint64_t(plane.frame_time)));
    wl_resource_destroy(callback);
  }
  plane.owed.clear();
}

// Gives up one lock. Returns the client, if that was the last one and it has an event to be flushed.
wl_client* Relay::Release(Buffer& buffer) {
  wl_resource* resource = --buffer.locks == 0 ? context_.find(buffer.resource) : nullptr;
  if (!resource) return nullptr;
  wl_buffer_send_release(resource);
  return wl_resource_get_client(resource);
}

void Relay::Unlock(size_t buffer) {
  wl_client* client = Release(buffers_.at(buffer));
  if (!client) return;
  for (Plane& plane : planes_) {
    if (plane.replaced == &buffers_[buffer]) Answer(plane);
  }
  Flush(client);
}

// Only JavaScript's flush waits for room in a full socket.
void Relay::Flush(wl_client* client) {
  errno = 0;
  wl_client_flush(client);
  if (errno == EAGAIN) Halt();
}

void Relay::OnReady() {
  host_busy_ = false;
  Advance();
}

void Relay::Halt() {
  if (std::exchange(halted_, true)) return;
  context_.batch.Begin(0, context_.halt_notice);
  context_.batch.Add(handle_);
  for (Plane& plane : planes_) context_.batch.Append(std::exchange(plane.next, {}).records);
  // If it was the host that woke us, nobody is about to deliver the batch.
  SetAlarm(last_frame_);
}

void Relay::HaltFor(wl_client* client) {
  if (Serves(client)) Halt();
}

void Relay::SetAlarm(double time) {
  if (std::exchange(alarm_, time) != time) SetTimer(timer_.get(), time);
}

Napi::Value Relay::Outcome(Napi::Env env) const {
  auto planes = Napi::Array::New(env);
  for (const Plane& plane : planes_) {
    auto damage = Napi::Array::New(env);
    for (const auto& [x, y, width, height] : plane.last_damage) {
      auto rect = Napi::Object::New(env);
      rect["x"] = x;
      rect["y"] = y;
      rect["width"] = width;
      rect["height"] = height;
      damage[damage.Length()] = rect;
    }
    auto owed = Napi::Array::New(env);
    for (const Handle callback : plane.owed) owed[owed.Length()] = callback;
    auto shown = Napi::Object::New(env);
    shown["frames"] = plane.frames;
    shown["buffer"] = double(plane.buffer - buffers_.data());
    shown["replaced"] = double(plane.replaced - buffers_.data());
    shown["damage"] = damage;
    shown["owed"] = owed;
    planes[planes.Length()] = shown;
  }
  auto lent = Napi::Array::New(env);
  if (const auto output = output_.lock()) {
    for (const size_t buffer : output->Lent()) lent[lent.Length()] = double(buffer);
  }
  auto outcome = Napi::Object::New(env);
  outcome["planes"] = planes;
  outcome["lent"] = lent;
  outcome["lastFrame"] = last_frame_;
  return outcome;
}

}  // namespace mullion
