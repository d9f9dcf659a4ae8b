#pragma once

#include <wayland-server-core.h>

#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include "common/fd.h"
#include "common/relay-output.h"
#include "wayland/marshal.h"

namespace mullion {

// Passes the frames of one window's planes from their clients to the host, with no JavaScript, for as long as
// nothing changes but their pixels. It decides nothing: at the first request that JavaScript has not allowed
// for, it halts and puts what it has not shown back into the batch. src/wayland/relay.ts describes its plan
// and its outcome. No call here runs JavaScript.
class Relay final : RelayOutput::Listener {
 public:
  // What a relay uses of its server.
  struct Context {
    wl_event_loop* loop;
    Batch& batch;
    // The opcode of the server's notice that a relay has halted.
    int32_t halt_notice;
    std::function<wl_resource*(Handle)> find;
  };

  Relay(Context context, Handle handle, Napi::Object plan);
  Relay(const Relay&) = delete;
  ~Relay();

  // Returns true if it has kept the request. One that it cannot let pass halts it.
  bool Take(wl_resource* target, bool is_surface, const Batch::Record& request);
  // Presents the commits that wait, if it is time to.
  void Advance();
  void Halt();
  void HaltFor(wl_client* client);
  // One of the locks that JavaScript held on a buffer is gone.
  void Unlock(size_t buffer);
  void OnReady() override;
  Napi::Value Outcome(Napi::Env env) const;

 private:
  using Rect = RelayOutput::Rect;

  struct Buffer {
    Handle resource;
    int32_t shape, locks;
    // Readable when the client's drawing has finished.
    std::vector<int> fences;
  };

  // The requests of one surface, up to and with a commit.
  struct Commit {
    std::vector<int32_t> records;
    std::vector<Rect> damage;
    std::vector<Handle> callbacks;
    Buffer* buffer = nullptr;
    bool complete = false;
  };

  struct Plane {
    Handle surface;
    wl_client* client;
    Buffer* buffer;
    int32_t width, height;
    // Buffer pixels for each of the surface's.
    double across, down;
    // A mullion_view_v1 that is told the time of each frame, or zero.
    Handle view;
    double time_origin;
    Commit next = {};
    std::vector<Rect> last_damage = {};
    // Frame callbacks wait for this one's release: see src/ui-process/compositor/frame-callbacks.ts.
    Buffer* replaced = buffer;
    std::vector<Handle> owed = {};
    double frame_time = 0;
    int32_t frames = 0;
    // When it must have answered its frame callback.
    double deadline = INFINITY;
  };

  bool Keep(Plane& plane, const Batch::Record& request);
  static void AddDamage(Plane& plane, const int32_t* rect, double across, double down);
  Buffer* FindBuffer(Handle resource);
  bool Serves(wl_client* client) const;
  void Present(double time);
  void MakeCurrent(Plane& plane, double time);
  void Answer(Plane& plane);
  wl_client* Release(Buffer& buffer);
  void OnRelease(size_t buffer) override { Unlock(buffer); }
  void Flush(wl_client* client);
  void SetAlarm(double time);

  Context context_;
  const Handle handle_;
  std::weak_ptr<RelayOutput> output_;
  std::vector<Buffer> buffers_;
  std::vector<Plane> planes_;
  std::vector<RelayOutput::Update> updates_;
  Fd timer_;
  wl_event_source* timer_source_ = nullptr;
  const double interval_, patience_;
  double last_frame_, alarm_ = 0;
  size_t commits_ = 0;
  bool host_busy_ = true, halted_ = false;
};

}  // namespace mullion
