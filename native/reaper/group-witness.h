#pragma once

#include <sys/socket.h>
#include <unistd.h>

#include <csignal>

#include "common/fd.h"

namespace mullion {

// A process that stays in the UI process's group with every signal blocked, and so can tell whether a
// signal went to the whole group, as Ctrl-C does. The command has then had it already, and many programs
// take a second one as "quit without cleaning up".
class GroupWitness {
 public:
  GroupWitness() {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) return;
    socket_.Reset(ends[0]);
    const Fd other_end(ends[1]);
    if (fork() != 0) return;
    socket_.Reset();
    Answer(other_end.get());
    _exit(0);
  }

  // Whether the group got the signal since the last time of asking.
  bool Saw(unsigned char signal) const {
    bool seen = false;
    return write(socket_.get(), &signal, 1) == 1 && read(socket_.get(), &seen, 1) == 1 && seen;
  }

 private:
  static void Answer(int socket) {
    for (unsigned char signal; read(socket, &signal, 1) == 1;) {
      sigset_t wanted;
      sigemptyset(&wanted);
      sigaddset(&wanted, signal);
      const timespec no_wait = {};
      const bool seen = sigtimedwait(&wanted, nullptr, &no_wait) == signal;
      if (write(socket, &seen, 1) != 1) return;
    }
  }

  Fd socket_;
};

}  // namespace mullion
