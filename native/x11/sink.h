#pragma once

#include <xcb/xcb.h>

#include "frames/lending.h"

namespace mullion {

class Connection;

// Shows frames on an X11 window. The server copies what it is given, so one canvas is enough, and a plane is
// just another source to copy from.
class X11Sink : public FrameSink, public std::enable_shared_from_this<X11Sink> {
 public:
  // src/ui-process/hosts/x11/addon.ts describes the options. Close it before the connection.
  X11Sink(Connection& connection, Napi::Value options);

  ~X11Sink() override { Close(); }

  bool Accepts(const std::shared_ptr<Buffer>& buffer, const Box& area) override;
  std::optional<HostCanvas> Acquire(bool afresh) override;
  void FreeCanvases() override;
  void Present(const Boxes* painted, const std::vector<HostPlane>& planes) override;
  void PresentSwap(const std::function<void()>& swap, const std::vector<HostPlane>& planes) override;
  bool Flush() override;
  void Close() override;

 private:
  // A file that the server has mapped. Requests are taken in order, so it may go once its last use is sent.
  struct Segment {
    Segment() = default;
    Segment(const Segment&) = delete;
    ~Segment();
    void Attach(Connection& to, int fd);

    Connection* connection = nullptr;
    uint32_t id = 0;
    BufferLock lock;
  };

  void Put(const Segment& segment, const Buffer::Plane& rows, const Box& area, const Boxes& damage);
  void Copied();

  Connection* connection_;
  const uint32_t id_, gc_;
  const bool has_shared_memory_;
  const std::shared_ptr<Imports<Segment>> segments_ = std::make_shared<Imports<Segment>>();
  // Shared with the requests that have yet to read it.
  std::shared_ptr<CanvasMemory> canvas_;
  std::optional<Segment> canvas_segment_;
  // What the server has yet to copy from.
  std::vector<std::shared_ptr<Buffer>> lent_;
};

}  // namespace mullion
