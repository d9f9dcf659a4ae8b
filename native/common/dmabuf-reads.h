#pragma once

#include <linux/dma-buf.h>
#include <poll.h>
#include <sys/ioctl.h>

#include <cerrno>
#include <vector>

namespace mullion {

// Brackets the processor's reading of mapped dma-bufs, so that its caches agree with the device's.
class DmabufReads {
 public:
  DmabufReads() = default;
  DmabufReads(const DmabufReads&) = delete;
  DmabufReads& operator=(const DmabufReads&) = delete;
  ~DmabufReads() {
    for (const int fd : fds_) Sync(fd, DMA_BUF_SYNC_END);
  }

  // The kernel would wait for whoever is still writing, so this gives up after `timeout` milliseconds.
  void Begin(int fd, int timeout) {
    pollfd finished = {fd, POLLIN, 0};
    if (poll(&finished, 1, timeout) == 1 && Sync(fd, DMA_BUF_SYNC_START)) fds_.push_back(fd);
  }

 private:
  static bool Sync(int fd, __u64 edge) {
    dma_buf_sync sync = {edge | DMA_BUF_SYNC_READ};
    int result;
    do result = ioctl(fd, DMA_BUF_IOCTL_SYNC, &sync);
    while (result < 0 && (errno == EINTR || errno == EAGAIN));
    return result == 0;
  }

  std::vector<int> fds_;
};

}  // namespace mullion
