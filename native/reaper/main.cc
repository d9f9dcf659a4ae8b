// mullion-reaper CONTROL FOLDER COMMAND [ARGUMENT...]
//
// Runs a command so that nothing of it outlives either the command or the UI process. When one of them
// ends, it ends every descendant, however detached, and removes FOLDER.
//
// Descriptor CONTROL is a socket to the UI process. The reaper writes the lines "started PID" or "failed
// ERRNO", then "exited CODE" or "killed SIGNAL". Each byte that it reads is a signal to pass on to the
// command.
#include <fcntl.h>
#include <ftw.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <optional>

#include "common/fd.h"
#include "reaper/descendants.h"
#include "reaper/group-witness.h"

namespace mullion {
namespace {

int control = -1;

// Zero once it has ended.
pid_t command = 0;

void Report(const char* event, int value) { dprintf(control, "%s %d\n", event, value); }

void OnExit(int pid, int status) {
  if (pid != command) return;
  command = 0;
  if (WIFSIGNALED(status)) {
    Report("killed", WTERMSIG(status));
  } else {
    Report("exited", WEXITSTATUS(status));
  }
}

// Returns zero, or the reason why the command did not start.
int Start(char** arguments, const sigset_t& mask, std::optional<GroupWitness>& witness) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) return errno;
  const Fd ours(ends[0]);
  Fd theirs(ends[1]);
  const pid_t pid = fork();
  if (pid < 0) return errno;
  int error = 0;
  char go = 0;
  if (pid == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    close(ours.get());
    if (read(theirs.get(), &go, 1) != 1) _exit(126);
    sigprocmask(SIG_SETMASK, &mask, nullptr);
    execvp(arguments[0], arguments);
    error = errno;
    _exit(write(theirs.get(), &error, sizeof error) < 0 ? 126 : 127);
  }
  theirs.Reset();
  witness.emplace();
  // The command stays in the UI process's group, to share its terminal. We must survive that group, from
  // before the command can start anything.
  setpgid(0, 0);
  if (write(ours.get(), &go, 1) != 1 || read(ours.get(), &error, sizeof error) <= 0) command = pid;
  return error;
}

// Returns when the command has ended, the UI process has hung up, or someone tells the reaper to end.
void Supervise(const GroupWitness& witness) {
  sigset_t wanted;
  sigemptyset(&wanted);
  sigaddset(&wanted, SIGCHLD);
  sigaddset(&wanted, SIGTERM);
  const Fd signals(signalfd(-1, &wanted, SFD_CLOEXEC));
  Report("started", command);
  while (command) {
    pollfd watched[] = {{signals.get(), POLLIN, 0}, {control, POLLIN, 0}};
    if (poll(watched, 2, -1) < 0) continue;
    if (watched[0].revents) {
      signalfd_siginfo received;
      if (read(signals.get(), &received, sizeof received) < 0 || received.ssi_signo == SIGTERM) return;
      Reap(OnExit);
    } else {
      unsigned char signal;
      if (read(control, &signal, 1) != 1) return;
      if (!witness.Saw(signal) || getpgid(command) != getpgid(getppid())) kill(command, signal);
    }
  }
}

void RemoveFolder(const char* folder) {
  const auto remove_entry = [](const char* path, const struct stat*, int, FTW*) {
    std::remove(path);
    return 0;
  };
  nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

}  // namespace
}  // namespace mullion

int main(int count, char** arguments) {
  using namespace mullion;
  if (count >= 4) control = std::atoi(arguments[1]);
  if (control < 3 || fcntl(control, F_SETFD, FD_CLOEXEC) < 0) {
    std::fputs("mullion-reaper is started by Mullion, and is of no use by itself.\n", stderr);
    return 2;
  }
  sigset_t all, original;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, &original);
  prctl(PR_SET_CHILD_SUBREAPER, 1);

  std::optional<GroupWitness> witness;
  if (const int error = Start(arguments + 3, original, witness)) {
    Report("failed", error);
  } else {
    Supervise(*witness);
  }
  // It blocks SIGTERM, so it would last until SIGKILL. Hanging up ends it at once.
  witness.reset();
  EndDescendants(OnExit);
  RemoveFolder(arguments[2]);
  return 0;
}
