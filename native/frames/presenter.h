#pragma once

#include <string>

#include "common/fd-filter.h"
#include "common/fd.h"
#include "frames/layer-stack.h"
#include "frames/sink.h"

namespace mullion {

// Keeps one host window up to date with its layers. It repaints only after a change, as soon as the host can
// take a frame, and at most once for each refresh. src/ui-process/render/presenter.ts is its other half.
class Presenter : public std::enable_shared_from_this<Presenter> {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 9};

  // A headless window has no sink, and is painted only for screenshots.
  static std::shared_ptr<Presenter> Create(Napi::Value options);

  void Request();
  void SetInterval(double interval) { interval_ = interval; }
  // While JavaScript takes part, it is told when a repaint is due, and calls `Repaint` itself.
  void SetAttended(bool attended) { attended_ = attended; }
  // Otherwise it may ask to be told after each.
  void ReportRepaints(bool reports) { reports_ = reports; }
  // Returns true if a repaint is wanted and the host can take it, however early it is.
  bool TakeTurn();
  // Returns false if the host had no room. Then it is tried again when there is.
  bool Repaint();
  // Counts the pictures as shown, and lets their clients draw their next frames.
  void MarkPresented();
  void SendFrame(double time, double interval);
  void Close();

  bool Busy() { return sink_ && sink_->busy; }
  // The monotonic time of the frame that is due, or else of the last one.
  double Time() { return time_; }
  // Pictures with a higher serial have changed since the last frame.
  double PresentedSerial() { return presented_serial_; }
  std::string Failure() { return failure_; }
  // JavaScript watches the timer from Node's loop, with this filter.
  int Timer() { return timer_.get(); }
  std::shared_ptr<FdFilter> TimerFilter();

 private:
  void Run();
  void SetAlarm(double time);
  bool Present();
  // Chooses the planes and damages the rest. Returns whether any plane differs from the last frame's.
  bool ChoosePlanes();
  std::vector<HostPlane> TakePlanes();

  std::shared_ptr<FrameLoop> loop_;
  int id_ = 0;
  std::shared_ptr<LayerStack> stack_;
  std::shared_ptr<FrameSink> sink_;
  std::shared_ptr<Painter> painter_;
  std::shared_ptr<WindowPainter> window_painter_;
  bool pass_through_ = false, sends_frames_ = false;

  Fd timer_;
  double interval_ = 0, time_ = 0, due_ = 0, alarm_ = 0, presented_serial_ = 0;
  bool wanted_ = false, early_ = false, attended_ = false, reports_ = false, queued_ = false;

  std::vector<Layer*> planes_;
  size_t planes_sent_ = 0;
  int64_t frames_sent_ = 0, frames_filled_ = 0;
  std::string failure_;
};

}  // namespace mullion
