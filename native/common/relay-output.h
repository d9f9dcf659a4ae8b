// The seam between a relay, in the wayland addon, and a window of either host.
#pragma once

#include <napi.h>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace mullion {

// Planes and buffers are numbered as JavaScript listed them. No call here runs JavaScript.
class RelayOutput {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 0xe27b90c4158a63fd};

  struct Rect {
    int32_t x, y, width, height;
  };

  // A plane's new buffer. The damage lies inside it.
  struct Update {
    size_t plane, buffer;
    const std::vector<Rect>* damage;
  };

  class Listener {
   public:
    // The host has finished reading a buffer that was presented.
    virtual void OnRelease(size_t buffer) = 0;
    // The host can take another frame.
    virtual void OnReady() = 0;

   protected:
    ~Listener() = default;
  };

  virtual ~RelayOutput() = default;
  virtual bool HasRoom() const { return true; }
  // Sends one frame. Only if it has room, and not again before `OnReady`.
  virtual void Present(const std::vector<Update>& updates) = 0;
  // The buffers that the host has yet to give back.
  virtual std::vector<size_t> Lent() const = 0;

  // Null once the relay is over.
  Listener* listener = nullptr;
};

// For the connection that owns the outputs.
template <typename Outputs>
void DropFinished(Outputs& outputs) {
  const auto finished = [](const auto& output) { return !output->listener; };
  outputs.erase(std::remove_if(outputs.begin(), outputs.end(), finished), outputs.end());
}

}  // namespace mullion
