// What both hosts' sinks need in order to hand memory to a host.
#pragma once

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include <cstring>
#include <map>

#include "common/fd.h"
#include "frames/sink.h"

namespace mullion {

// Below 64x64 pixels a copy costs less than a plane's requests. A least share of the window bounds their
// number.
inline bool IsWorthAPlane(const Box& plane, const Box& window) {
  return plane.area() >= 64 * 64 && plane.area() * 80 >= window.area();
}

// Whether a host can map and read all of a buffer's file, whatever its owner does later. It forbids further
// seals, since one against writing would fail the writable mapping that hosts make.
inline bool IsSafeToLend(const Buffer& buffer) {
  const int fd = buffer.planes[0].fd;
  if (fd < 0 || !(std::max(fcntl(fd, F_GET_SEALS), 0) & F_SEAL_SHRINK)) return false;
  fcntl(fd, F_ADD_SEALS, F_SEAL_SEAL);
  const int seals = fcntl(fd, F_GET_SEALS) & (F_SEAL_SEAL | F_SEAL_WRITE | F_SEAL_FUTURE_WRITE);
  struct stat file;
  struct statfs file_system;
  // Huge pages can fault in spite of the seal. wl_shm counts in 31 bits, and an X server maps the whole file.
  return seals == F_SEAL_SEAL && (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDWR && !fstatfs(fd, &file_system) &&
         file_system.f_type == TMPFS_MAGIC && !fstat(fd, &file) && file.st_size >= int64_t(buffer.End()) &&
         file.st_size <= INT32_MAX;
}

// XRGB pixels of our own, in a file that a host can map.
class CanvasMemory {
 public:
  explicit CanvasMemory(const Box& size)
      : box(size), fd(memfd_create("mullion-host", MFD_CLOEXEC | MFD_ALLOW_SEALING)) {
    if (fd && !ftruncate(fd.get(), bytes()) && !fcntl(fd.get(), F_ADD_SEALS, F_SEAL_SHRINK))
      data_ = mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_SHARED, fd.get(), 0);
    if (data_ == MAP_FAILED)
      throw std::runtime_error(std::string("no memory for the window's pixels: ") + std::strerror(errno));
  }
  CanvasMemory(const CanvasMemory&) = delete;
  ~CanvasMemory() { munmap(data_, bytes()); }

  size_t bytes() const { return box.area() * 4; }
  PixelRows rows() const { return {static_cast<uint32_t*>(data_), size_t(box.x2)}; }

  const Box box;
  const Fd fd;
  int age = 0;

 private:
  void* data_ = MAP_FAILED;
};

// What a host has made of the clients' buffers, each until its buffer is disposed of. An `Import` has a
// `lock`, which is held while the host reads it.
template <typename Import>
class Imports : public Buffer::Observer, public std::enable_shared_from_this<Imports<Import>> {
 public:
  virtual ~Imports() = default;

  Import* Find(const Buffer& buffer) {
    const auto found = entries_.find(buffer.id);
    if (found == entries_.end()) return nullptr;
    found->second.last_use = ++uses_;
    return &found->second;
  }

  // If it is full, the idle import that was used longest ago goes. Null if all are in use.
  Import* Add(Buffer& buffer) {
    if (entries_.size() >= kCapacity) {
      const auto rank = [](const auto& entry) {
        return entry.second.lock.get() ? INT64_MAX : entry.second.last_use;
      };
      const auto oldest = std::min_element(entries_.begin(), entries_.end(),
                                           [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
      if (oldest->second.lock.get()) return nullptr;
      entries_.erase(oldest);
    }
    buffer.Observe(this->shared_from_this());
    entries_[buffer.id];
    return Find(buffer);
  }

  // An import that goes may dispose of its buffer, so it leaves the map first.
  void Disposed(Buffer& buffer) override { entries_.extract(buffer.id); }
  void Clear() { std::exchange(entries_, {}); }

 private:
  // Enough for the most planes that a window can have, with three buffers each.
  static constexpr size_t kCapacity = 256;

  struct Entry : Import {
    int64_t last_use = 0;
  };

  std::map<int, Entry> entries_;
  int64_t uses_ = 0;
};

}  // namespace mullion
