#pragma once

#include <stdexcept>
#include <utility>

#include "frames/box.h"
#include "frames/decoding.h"
#include "frames/loop.h"
#include "pixels/pixel-memory.h"

namespace mullion {

// Pixels that someone else draws. Whoever may still read them holds a lock, and at zero locks they go back to
// their owner. src/ui-process/buffers/pixel-buffer.ts owns the memory, and frees it on `kDisposed`.
class Buffer {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 2};
  enum Kind { kShm, kDmabuf, kSolid };

  struct Plane {
    int fd;
    uint32_t offset, stride;
  };

  class Observer {
   public:
    // The last host has given the buffer back.
    virtual void Returned(Buffer&) {}
    // Nobody can show the buffer any more.
    virtual void Disposed(Buffer&) {}

   protected:
    ~Observer() = default;
  };

  std::shared_ptr<FrameLoop> loop;
  int id = 0;
  Kind kind = kShm;
  Box box = {};
  uint32_t fourcc = 0;
  bool has_alpha = false, red_first = false, upside_down = false;
  // A solid buffer's colour, as ARGB.
  uint32_t color = 0;
  uint64_t modifier = 0;
  // In shared memory, the descriptor is -1 unless a host may be given the file, and any planes after the
  // first have half as many rows.
  std::vector<Plane> planes;
  // Set if its format is one that no painter reads.
  RowDecoder decoder = nullptr;
  // Null for a dma-buf that is not mapped.
  const MappedMemory* memory = nullptr;
  // JavaScript has checked it, so it may be committed without JavaScript.
  bool known = false;
  // Tells the client that it may draw again.
  std::function<void()> on_release;

  // Whether damage is enough to tell how this picture differs from the other's.
  bool HasShapeOf(const Buffer& other) const {
    return box == other.box && has_alpha == other.has_alpha && upside_down == other.upside_down &&
           (kind == kSolid) == (other.kind == kSolid) && decoder == other.decoder;
  }

  // Damage counts rows from the picture's top, which may come last.
  Box InMemory(const Box& part) const {
    return upside_down ? Box{part.x1, box.y2 - part.y2, part.x2, box.y2 - part.y1} : part;
  }

  // Where its last row ends in shared memory, with that row's padding.
  size_t End() const {
    return planes.back().offset +
           size_t{planes.back().stride} * (planes.size() > 1 ? (box.y2 + 1) / 2 : box.y2);
  }

  // To read any format, ask the picture instead.
  PixelRows Rows() const {
    if (decoder) throw std::runtime_error("a buffer was drawn that is not decoded");
    if (!memory || !memory->data) throw std::runtime_error("a buffer was drawn that is not mapped");
    return CheckRows(memory->data, memory->size, planes[0].offset, planes[0].stride, box.x2, box.y2);
  }

  std::shared_ptr<Buffer> Twin() const {
    const auto twin = std::make_shared<Buffer>(*this);
    twin->on_release = nullptr;
    twin->observers_.clear();
    twin->dropped_ = twin->reports_releases_ = false;
    return twin;
  }

  void Observe(const std::shared_ptr<Observer>& observer) {
    const auto gone = [&](const auto& other) { return other.expired() || other.lock() == observer; };
    observers_.erase(std::remove_if(observers_.begin(), observers_.end(), gone), observers_.end());
    observers_.push_back(observer);
  }

  int Locks() { return locks_; }
  int HostLocks() { return host_locks_; }
  void SetKnown() { known = true; }
  void ReportReleases(bool reports) { reports_releases_ = reports; }

  void Lock(bool for_host) {
    locks_++;
    host_locks_ += for_host;
  }

  void Unlock(bool for_host) {
    host_locks_ -= for_host;
    if (--locks_ == 0 && !dropped_) {
      if (reports_releases_) loop->Notify(id, Notice::kReleased);
      if (on_release) on_release();
    }
    if (for_host && host_locks_ == 0) Tell(&Observer::Returned);
    if (locks_ == 0 && dropped_) Dispose();
  }

  // The owner has no more use for it.
  void Drop() {
    on_release = nullptr;
    if (!std::exchange(dropped_, true) && locks_ == 0) Dispose();
  }

 private:
  void Tell(void (Observer::*event)(Buffer&)) {
    for (const auto& weak : observers_) {
      if (const auto observer = weak.lock()) (*observer.*event)(*this);
    }
  }

  void Dispose() {
    memory = nullptr;
    Tell(&Observer::Disposed);
    loop->Notify(id, Notice::kDisposed);
  }

  std::vector<std::weak_ptr<Observer>> observers_;
  int locks_ = 0, host_locks_ = 0;
  bool dropped_ = false, reports_releases_ = false;
};

// Holds one lock on a buffer, or none.
class BufferLock {
 public:
  BufferLock() = default;
  explicit BufferLock(std::shared_ptr<Buffer> buffer, bool for_host = false)
      : buffer_(std::move(buffer)), for_host_(for_host) {
    if (buffer_) buffer_->Lock(for_host_);
  }
  BufferLock(BufferLock&&) = default;
  BufferLock& operator=(BufferLock other) {
    buffer_.swap(other.buffer_);
    std::swap(for_host_, other.for_host_);
    return *this;
  }
  ~BufferLock() {
    if (buffer_) buffer_->Unlock(for_host_);
  }

  const std::shared_ptr<Buffer>& get() const { return buffer_; }

 private:
  std::shared_ptr<Buffer> buffer_;
  bool for_host_ = false;
};

}  // namespace mullion
