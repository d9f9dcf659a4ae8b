#include "frames/presenter.h"

#include "common/bind.h"
#include "common/errno-error.h"
#include "common/monotonic-time.h"

namespace mullion {
namespace {

// A host gives a hidden window no frame callbacks. It goes on at this pace, so that waits for frames end.
constexpr double kHiddenInterval = 1000;
// One plane has filled the window for so many frames that its canvases are unlikely to be needed soon.
constexpr int kFramesToFreeCanvases = 30;

}  // namespace

std::shared_ptr<Presenter> Presenter::Create(Napi::Value options) {
  const auto self = std::make_shared<Presenter>();
  self->timer_.Reset(CreateTimer());
  if (!self->timer_) throw ErrnoError(options.Env(), "timerfd_create");
  self->loop_ = Field<std::shared_ptr<FrameLoop>>(options, "loop");
  self->id_ = Field<int>(options, "id");
  self->stack_ = Field<std::shared_ptr<LayerStack>>(options, "stack");
  self->sink_ = Field<std::shared_ptr<FrameSink>>(options, "sink");
  self->painter_ = Field<std::shared_ptr<Painter>>(options, "painter");
  self->window_painter_ = Field<std::shared_ptr<WindowPainter>>(options, "windowPainter");
  self->pass_through_ = Field<bool>(options, "passThrough");
  self->sends_frames_ = Field<bool>(options, "sendsFrames");
  const std::weak_ptr<Presenter> weak = self;
  self->stack_->on_update = [weak] {
    if (const auto presenter = weak.lock()) presenter->Request();
  };
  if (!self->sink_) return self;
  self->stack_->on_host = true;
  self->sink_->swaps = self->window_painter_ != nullptr;
  self->painter_->on_reset[self.get()] = [weak] {
    if (const auto presenter = weak.lock()) presenter->stack_->Invalidate(), presenter->Request();
  };
  self->sink_->on_ready = [weak] {
    if (const auto presenter = weak.lock(); presenter && presenter->wanted_) presenter->Request();
  };
  return self;
}

// The repaint waits for the end of this turn of the loop, so that changes made together are shown together.
void Presenter::Request() {
  wanted_ = true;
  loop_->Defer(shared_from_this(), &Presenter::Run, queued_);
}

std::shared_ptr<FdFilter> Presenter::TimerFilter() {
  return std::make_shared<FdFilter>(FdFilter{[self = shared_from_this()] {
    uint64_t expirations;
    if (read(self->timer_.get(), &expirations, sizeof expirations) > 0) self->alarm_ = 0;
    if (self->wanted_) self->Request();
    return true;
  }});
}

void Presenter::SetAlarm(double time) {
  if (alarm_ == 0 || time < alarm_) SetTimer(timer_.get(), alarm_ = time);
}

void Presenter::Run() {
  if (!wanted_ || !timer_) return;
  const double now = MonotonicTime();
  if (now < due_) {
    early_ = true;
    return SetAlarm(due_);
  }
  if (Busy()) {
    if (!sink_->paces_frames) return;
    if (now < time_ + kHiddenInterval) return SetAlarm(time_ + kHiddenInterval);
    sink_->Prod();
    if (sink_->Flush()) loop_->Notify(id_, Notice::kUnread);
    return;
  }
  // A steady run counts on from when each frame was due, so that it does not drift by the timer's lateness.
  // A change after a pause is painted at once, so a client that just misses a refresh keeps its rate.
  time_ = std::exchange(early_, false) && now - due_ < interval_ / 2 ? due_ : now;
  wanted_ = false;
  if (attended_)
    loop_->Notify(id_, Notice::kRepaintDue);
  else if (Repaint() && reports_)
    loop_->Notify(id_, Notice::kRepainted);
}

bool Presenter::TakeTurn() {
  if (!wanted_ || Busy()) return false;
  time_ = MonotonicTime();
  return true;
}

bool Presenter::Repaint() {
  if (!timer_) return false;
  wanted_ = false;
  try {
    if (sink_) painter_->Recover();
    for (const auto& layer : stack_->layers()) layer->picture->ReleaseEarly();
    wanted_ = sink_ && !Present();
    if (std::exchange(stack_->rearranged, false)) painter_->Sweep();
    // A reset during the frame asks for another.
    if (sink_) painter_->Recover();
  } catch (const std::runtime_error& error) {
    // A driver's failure costs this frame, and not the process.
    failure_ = error.what();
    loop_->Notify(id_, Notice::kFailed);
    stack_->Invalidate();
  }
  if (sink_ && sink_->Flush()) loop_->Notify(id_, Notice::kUnread);
  if (wanted_) return false;
  // A host paces only the frames that it gets, and one with no new pixels is not sent.
  due_ = Busy() && sink_->paces_frames ? 0 : time_ + interval_;
  MarkPresented();
  if (sends_frames_) SendFrame(time_, interval_);
  return true;
}

void Presenter::MarkPresented() {
  presented_serial_ = loop_->Serial();
  for (const auto& layer : stack_->layers()) {
    if (layer->counts) layer->picture->MarkPresented();
  }
}

void Presenter::SendFrame(double time, double interval) {
  for (const auto& layer : stack_->layers()) {
    if (layer->paces) layer->picture->SendFrame(time, interval);
  }
}

bool Presenter::Present() {
  LayerStack& stack = *stack_;
  sink_->window = stack.box();
  const bool planes_changed = ChoosePlanes();
  Boxes holes;
  for (const Layer* layer : planes_) holes.push_back(layer->place.area);
  const Boxes changed = Subtract(stack.damage(), holes);

  const bool filled = !holes.empty() && holes[0] == stack.box();
  if (!filled) frames_filled_ = 0;
  if (filled && ++frames_filled_ % kFramesToFreeCanvases == 0) sink_->FreeCanvases();

  if (changed.empty() && !stack.needs_picture) {
    stack.DiscardDamage();
    if (planes_changed && window_painter_)
      sink_->PresentSwap(nullptr, TakePlanes());
    else if (planes_changed)
      sink_->Present(nullptr, TakePlanes());
  } else if (window_painter_) {
    const auto swap = [&] {
      Boxes stale =
          Subtract(stack.TakeDamage(window_painter_->BeginFrame(stack.box().x2, stack.box().y2)), holes);
      // Mesa's software driver notices a new size only when it draws. Otherwise its swap overruns a buffer.
      if (stale.empty()) stale = {{0, 0, 1, 1}};
      window_painter_->FinishFrame(stack.List(std::move(stale), planes_), Simplify(changed, kMostHostDamage));
    };
    sink_->PresentSwap(swap, TakePlanes());
  } else {
    const auto canvas = sink_->Acquire(stack.needs_picture);
    if (!canvas) return false;
    Boxes stale = Subtract(stack.TakeDamage(canvas->age), holes);
    if (!stale.empty()) painter_->Paint(stack.List(std::move(stale), planes_), canvas->rows);
    sink_->Present(&changed, TakePlanes());
  }
  return true;
}

bool Presenter::ChoosePlanes() {
  planes_.clear();
  bool changed = false;
  for (Layer* layer : stack_->Visible()) {
    const auto& buffer = layer->picture->buffer();
    const Box& area = layer->place.area;
    const bool was_plane = layer->plane.frame == frames_sent_;
    if (pass_through_ && layer->HasPlaneShape() && sink_->Accepts(buffer, area)) {
      planes_.push_back(layer);
      layer->sieve.Forget();
      if (!was_plane || !(layer->plane.area == area)) layer->damage = {buffer->box};
      // A new buffer goes to the host even with no damage, so that the host lets go of the old one.
      changed |= !layer->damage.empty() || layer->plane.buffer != buffer->id;
      continue;
    }
    // Nothing is painted below a plane, so the picture is stale wherever one leaves.
    if (was_plane) stack_->Damage(area);
    layer->plane.frame = -1;
    // The sieve reads all of a buffer, which pays only if painting would read most of it too. A layer that
    // has moved is painted whole anyway.
    if (!std::exchange(layer->moved, false) && !window_painter_ && buffer->box.area() <= 2 * area.area())
      layer->sieve.Narrow(*buffer, layer->damage);
    else
      layer->sieve.Forget();
    stack_->CollectDamage(*layer);
  }
  return changed || planes_.size() != planes_sent_;
}

std::vector<HostPlane> Presenter::TakePlanes() {
  frames_sent_++;
  planes_sent_ = planes_.size();
  std::vector<HostPlane> planes;
  for (Layer* layer : planes_) {
    const auto& buffer = layer->picture->buffer();
    layer->plane = {frames_sent_, layer->place.area, buffer->id};
    planes.push_back({layer, buffer, layer->place.area, Simplify(layer->damage, kMostHostDamage)});
    layer->damage.clear();
  }
  return planes;
}

void Presenter::Close() {
  timer_.Reset();
  stack_->Restack({});
  painter_->on_reset.erase(this);
  painter_->Sweep();
  window_painter_.reset();
  sink_.reset();
}

}  // namespace mullion
