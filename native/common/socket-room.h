#pragma once

#include <poll.h>
#include <sys/socket.h>

namespace mullion {

// Raises what a socket takes before a write fails or waits. By default every Linux grants at least 416 KiB.
inline void WidenSocket(int fd) {
  const int bytes = 1024 * 1024;
  setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &bytes, sizeof bytes);
}

// True while at least a third of that is free, and when the socket has failed.
inline bool HasRoom(int fd) {
  pollfd watched = {fd, POLLOUT, 0};
  return poll(&watched, 1, 0) > 0;
}

}  // namespace mullion
