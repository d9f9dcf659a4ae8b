#pragma once

#include <wayland-client-core.h>

#include <thread>

#include "common/fd.h"

namespace mullion {

// Reads a connection that other threads read too, as NVIDIA's EGL does.
//
// libwayland has every reader announce itself before it polls, and makes each wait for all the others. Node's
// loop cannot do so: it runs callbacks straight from its poll, and one that swapped buffers would wait for
// itself. Announcing after the poll instead waits for a thread that has taken the data and gone back to
// sleep.
class ReaderThread {
 public:
  // Throws std::system_error. The display must outlive it.
  explicit ReaderThread(wl_display* display);
  ~ReaderThread();

  // Readable when events may be queued, whoever read them, or the connection has failed.
  int news() const { return news_.get(); }
  // Call it before dispatching.
  void ClearNews();

 private:
  void Run();
  bool ReadOnce(wl_event_queue* queue);

  wl_display* const display_;
  Fd news_, stop_;
  std::thread thread_;
};

}  // namespace mullion
