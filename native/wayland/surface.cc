#include "wayland/surface.h"

#include <poll.h>
#include <wayland-server-protocol.h>

#include "common/monotonic-time.h"

namespace mullion {
namespace {

constexpr size_t kMostDamage = 64;
// A host gives a replaced buffer back as soon as it has read our commit, unless it is stalled.
constexpr int kReturnTimeout = 250;
// The events of wp_presentation_feedback, and mullion_view_v1.frame_time.
enum { kSyncOutput = 0, kPresented = 1, kDiscarded = 2, kFrameTime = 1 };

int Within(double edge) { return std::clamp<double>(edge, -(1 << 29), 1 << 29); }

// Whether its client has finished drawing, and has not cut its memory short.
bool IsReady(const Buffer& buffer) {
  if (buffer.kind == Buffer::kShm) {
    // Touching the last byte faults if the file ends on an earlier page.
    static_cast<const volatile uint8_t*>(buffer.memory->data)[buffer.End() - 1];
    return !buffer.memory->faulted;
  }
  return std::all_of(buffer.planes.begin(), buffer.planes.end(), [](const Buffer::Plane& plane) {
    pollfd finished = {plane.fd, POLLIN, 0};
    return poll(&finished, 1, 0) > 0;
  });
}

void Append(std::vector<Handle>& to, std::vector<Handle>& from) {
  to.insert(to.end(), from.begin(), from.end());
  from.clear();
}

}  // namespace

Surface::Surface(Owner& owner, std::shared_ptr<Picture> picture)
    : owner_(&owner), picture_(std::move(picture)) {
  picture_->send_frame = [this](double time, double interval) { return SendFrame(time, interval); };
}

bool Surface::Attach(Handle buffer, bool has_offset) {
  attached_ = buffer;
  return !has_offset && !attended_;
}

void Surface::Damage(const int32_t* rect, bool in_buffer) {
  const Box box = {Within(rect[0]), Within(rect[1]), Within(double(rect[0]) + rect[2]),
                   Within(double(rect[1]) + rect[3])};
  AddDamage(in_buffer ? next_.damage : surface_damage_, box, kMostDamage);
}

bool Surface::Commit() {
  const auto& current = picture_->buffer();
  if (attended_ || !current) return false;
  if (attached_) {
    const auto buffer = owner_->FindBuffer(*attached_);
    if (!buffer || !buffer->known || !buffer->HasShapeOf(*current) || !IsReady(*buffer)) return false;
  }
  MakeCurrent(TakePending());
  return true;
}

int Surface::PendingBuffer() {
  if (!owner_ || !attached_) return -1;
  const auto buffer = owner_->FindBuffer(*attached_);
  return buffer ? buffer->id : 0;
}

Surface::Update Surface::TakePending() {
  Update update = std::exchange(next_, {});
  if (attached_) update.attached.emplace(owner_->FindBuffer(*std::exchange(attached_, std::nullopt)));
  Boxes damage;
  for (const Box& box : update.damage) AddDamage(damage, box & buffer_box_, kMostDamage);
  const auto& [xx, xy, x0, yx, yy, y0] = to_buffer_;
  for (const Box& box : surface_damage_) {
    const double x1 = xx * box.x1 + xy * box.y1 + x0, x2 = xx * box.x2 + xy * box.y2 + x0;
    const double y1 = yx * box.x1 + yy * box.y1 + y0, y2 = yx * box.x2 + yy * box.y2 + y0;
    const Box touched = {Within(std::floor(std::min(x1, x2))), Within(std::floor(std::min(y1, y2))),
                         Within(std::ceil(std::max(x1, x2))), Within(std::ceil(std::max(y1, y2)))};
    AddDamage(damage, touched & buffer_box_, kMostDamage);
  }
  surface_damage_.clear();
  update.damage = std::move(damage);
  return update;
}

int Surface::Hold(const std::vector<double>& matrix, int width, int height, bool reshaped) {
  if (!owner_ || matrix.size() != to_buffer_.size()) return 0;
  std::copy(matrix.begin(), matrix.end(), to_buffer_.begin());
  buffer_box_ = {0, 0, width, height};
  if (reshaped) next_.damage = {buffer_box_};
  last_held_ = last_held_ % INT32_MAX + 1;
  held_[last_held_] = TakePending();
  return last_held_;
}

void Surface::Merge(int earlier, int later) {
  auto from = held_.extract(later);
  if (from.empty()) return;
  Update &into = held_[earlier], &update = from.mapped();
  if (update.attached) {
    Discard(into.feedback);
    into.attached = std::move(update.attached);
  }
  Boxes damage = std::move(update.damage);
  for (const Box& box : into.damage) AddDamage(damage, box & buffer_box_, kMostDamage);
  into.damage = std::move(damage);
  Append(into.callbacks, update.callbacks);
  Append(into.feedback, update.feedback);
}

void Surface::Apply(int commit) {
  if (auto held = held_.extract(commit)) MakeCurrent(std::move(held.mapped()));
}

void Surface::Abandon(int commit) {
  auto held = held_.extract(commit);
  if (held.empty()) return;
  Discard(held.mapped().feedback);
  Finish(held.mapped().callbacks, [](wl_resource*) {});
}

void Surface::MakeCurrent(Update update) {
  if (update.attached) {
    Discard(feedback_);
    const auto& replaced = picture_->buffer();
    if (replaced && replaced->on_release && replaced->HostLocks() > 0) lent_ = replaced;
  }
  Append(feedback_, update.feedback);
  Append(callbacks_, update.callbacks);
  picture_->Update(std::move(update.attached), std::move(update.damage));
}

// A frame counts as presented when it is handed to the host, so no flag is claimed: the time comes from our
// clock, and not from the display's hardware.
bool Surface::SendFrame(double time, double interval) {
  if (picture_->buffer()) {
    Finish(feedback_, [&](wl_resource* feedback) {
      for (const Handle handle : outputs_) {
        if (wl_resource* output = owner_->FindResource(handle))
          wl_resource_post_event(feedback, kSyncOutput, output);
      }
      wl_resource_post_event(feedback, kPresented, 0, uint32_t(time / 1e3),
                             uint32_t(std::fmod(time, 1e3) * 1e6), uint32_t(std::lround(interval * 1e6)), 0,
                             0, 0);
    });
  }
  auto& [view, origin] = clock_;
  if (view && std::isnan(origin)) origin = time;
  if (callbacks_.empty()) return false;
  if (wl_resource* resource = owner_->FindResource(view)) {
    const int64_t nanoseconds = std::llround(std::max(0.0, time - origin) * 1e6);
    wl_resource_post_event(resource, kFrameTime, uint32_t(nanoseconds / 1000000000),
                           uint32_t(nanoseconds % 1000000000));
  }
  // A client that has not waited for the last callbacks need not wait for them any longer.
  AnswerOwed();
  owed_.swap(callbacks_);
  owed_time_ = time;
  // A program with two buffers counts on one being free when it is told to draw: weston-simple-shm aborts
  // otherwise. A host may keep a dma-buf on screen for another frame, and its clients allow for that.
  if (!has_spare_buffers_ && lent_ && lent_->HostLocks() > 0 && lent_ != picture_->buffer() &&
      lent_->kind == Buffer::kShm) {
    lent_->Observe(shared_from_this());
    owed_until_ = MonotonicTime() + kReturnTimeout;
    if (owed_until_ - alarm_ > kReturnTimeout / 2) CheckOwed();
  } else {
    AnswerOwed();
  }
  return true;
}

void Surface::AnswerOwed() {
  Finish(owed_,
         [&](wl_resource* callback) { wl_callback_send_done(callback, uint32_t(uint64_t(owed_time_))); });
}

// The timer is left running from frame to frame, and put off only when half of its time has gone. So steady
// frames neither set it twice each nor let it wake us.
void Surface::CheckOwed() {
  const auto expired = [](void* self) { return static_cast<Surface*>(self)->CheckOwed(), 0; };
  const int left = std::ceil(owed_until_ - MonotonicTime());
  if (!timer_) timer_ = wl_event_loop_add_timer(owner_->EventLoop(), expired, this);
  if (!timer_ || owed_.empty() || left <= 0) return AnswerOwed();
  alarm_ = owed_until_;
  wl_event_source_timer_update(timer_, left);
}

void Surface::Discard(std::vector<Handle>& feedback) {
  Finish(feedback, [](wl_resource* resource) { wl_resource_post_event(resource, kDiscarded); });
}

template <typename Send>
void Surface::Finish(std::vector<Handle>& objects, Send send) {
  if (!owner_ || objects.empty()) return;
  for (const Handle handle : objects) {
    wl_resource* resource = owner_->FindResource(handle);
    if (!resource) continue;
    send(resource);
    wl_resource_destroy(resource);
  }
  objects.clear();
  owner_->FlushSoon();
}

void Surface::Close() {
  if (!owner_) return;
  held_[0] = std::exchange(next_, {});
  while (!held_.empty()) Abandon(held_.begin()->first);
  AnswerOwed();
  Discard(feedback_);
  Finish(callbacks_, [](wl_resource*) {});
  if (timer_) wl_event_source_remove(timer_);
  picture_->send_frame = nullptr;
  owner_ = nullptr;
}

}  // namespace mullion
