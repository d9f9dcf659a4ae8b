#pragma once

#include <wayland-server-core.h>

#include <array>
#include <cmath>
#include <map>

#include "frames/picture.h"
#include "wayland/marshal.h"

namespace mullion {

// The part of a wl_surface that changes with every frame: its buffer, damage, frame callbacks and feedback.
// Roles, layout and errors are src/ui-process/compositor/surface.ts's. No call here runs JavaScript.
class Surface : public Buffer::Observer, public std::enable_shared_from_this<Surface> {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 10};

  // What a surface uses of its server.
  class Owner {
   public:
    // Each is null if the object is gone.
    virtual wl_resource* FindResource(Handle handle) = 0;
    virtual std::shared_ptr<Buffer> FindBuffer(Handle handle) = 0;
    virtual wl_event_loop* EventLoop() = 0;
    virtual void FlushSoon() = 0;

   protected:
    ~Owner() = default;
  };

  Surface(Owner& owner, std::shared_ptr<Picture> picture);
  Surface(const Surface&) = delete;

  // Requests. `Attach` and `Commit` return false if JavaScript must see the request too.
  bool Attach(Handle buffer, bool has_offset);
  void Damage(const int32_t* rect, bool in_buffer);
  void Frame(Handle callback) { next_.callbacks.push_back(callback); }
  void Feedback(Handle feedback) { next_.feedback.push_back(feedback); }
  bool Commit();

  // While this is set, JavaScript has state that goes with the next commit, or holds commits back.
  void SetAttended(bool attended) { attended_ = attended; }
  // The id of the attached buffer: 0 for none or a destroyed one, and -1 if nothing was attached.
  int PendingBuffer();
  // Sets aside what the commit carries, and returns its number. The matrix takes surface coordinates to
  // buffer pixels from here on. With `reshaped`, all of the buffer counts as damaged.
  int Hold(const std::vector<double>& matrix, int width, int height, bool reshaped);
  void Merge(int earlier, int later);
  void Apply(int commit);
  void Abandon(int commit);

  bool WantsFrame() { return !callbacks_.empty(); }
  // The wl_outputs that presentation feedback names.
  void SetOutputs(const std::vector<Handle>& outputs) { outputs_ = outputs; }
  // Has this mullion_view_v1 told the time of each frame, counted from `origin`, or with NaN from the first.
  void SetClock(Handle view, double origin) { clock_ = {view, origin}; }
  // Its client can draw while the host still has its last two frames.
  void SetSpareBuffers(bool spare) { has_spare_buffers_ = spare; }
  // Lets go of everything. Later calls do nothing.
  void Close();

  Picture& picture() const { return *picture_; }

 private:
  struct Update {
    std::optional<BufferLock> attached;
    Boxes damage;
    std::vector<Handle> callbacks, feedback;
  };

  Update TakePending();
  void MakeCurrent(Update update);
  bool SendFrame(double time, double interval);
  void Returned(Buffer&) override { AnswerOwed(); }
  void AnswerOwed();
  void CheckOwed();
  void Discard(std::vector<Handle>& feedback);
  // Sends each object an event, if `send` does, and destroys it.
  template <typename Send>
  void Finish(std::vector<Handle>& objects, Send send);

  Owner* owner_;
  const std::shared_ptr<Picture> picture_;
  bool attended_ = true, has_spare_buffers_ = false;

  Update next_;
  std::optional<Handle> attached_;
  Boxes surface_damage_;
  std::array<double, 6> to_buffer_ = {};
  Box buffer_box_ = {};
  std::map<int, Update> held_;
  int last_held_ = 0;

  std::vector<Handle> callbacks_, feedback_, outputs_;
  std::pair<Handle, double> clock_ = {0, NAN};
  // The last of its buffers to be replaced while a host had it, and the callbacks that wait for its return.
  std::shared_ptr<Buffer> lent_;
  std::vector<Handle> owed_;
  double owed_time_ = 0, owed_until_ = 0, alarm_ = 0;
  wl_event_source* timer_ = nullptr;
};

}  // namespace mullion
