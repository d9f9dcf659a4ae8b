#include "reaper/descendants.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <set>
#include <string>
#include <vector>

#include "common/fd.h"

namespace mullion {
namespace {

constexpr auto kGrace = std::chrono::seconds(1);
// A process of another user's, or one that is stuck in the kernel, cannot be killed.
constexpr auto kGiveUp = std::chrono::seconds(10);

pid_t ParentOf(pid_t pid) {
  const Fd file(open(("/proc/" + std::to_string(pid) + "/stat").c_str(), O_RDONLY | O_CLOEXEC));
  char line[256] = {};
  if (!file || read(file.get(), line, sizeof line - 1) <= 0) return 0;
  // The line starts "PID (NAME) STATE PARENT", and the name may hold anything.
  const char* name_end = std::strrchr(line, ')');
  pid_t parent = 0;
  return name_end && std::sscanf(name_end, ") %*c %d", &parent) == 1 ? parent : 0;
}

std::vector<pid_t> Children() {
  std::vector<pid_t> children;
  DIR* processes = opendir("/proc");
  if (!processes) return children;
  while (const dirent* entry = readdir(processes)) {
    const pid_t pid = std::atoi(entry->d_name);
    if (pid > 0 && ParentOf(pid) == getpid()) children.push_back(pid);
  }
  closedir(processes);
  return children;
}

// An orphan can become ours with no signal to say so, hence the timeout.
void AwaitChild() {
  sigset_t child_ended;
  sigemptyset(&child_ended);
  sigaddset(&child_ended, SIGCHLD);
  const timespec timeout = {0, 50'000'000};
  sigtimedwait(&child_ended, nullptr, &timeout);
}

}  // namespace

bool Reap(void (*on_exit)(int, int)) {
  int status = 0;
  pid_t pid;
  while ((pid = waitpid(-1, &status, WNOHANG)) > 0) on_exit(pid, status);
  return pid == 0;
}

// Only our own children are signalled: their ids cannot be reused until we reap them. As they end, their
// children become ours.
void EndDescendants(void (*on_exit)(int, int)) {
  const auto start = std::chrono::steady_clock::now();
  std::set<pid_t> asked;
  while (Reap(on_exit)) {
    const auto elapsed = std::chrono::steady_clock::now() - start;
    for (const pid_t child : Children()) {
      if (elapsed > kGrace) {
        kill(child, SIGKILL);
      } else if (asked.insert(child).second) {
        kill(child, SIGTERM);
        kill(child, SIGCONT);
      }
    }
    if (elapsed > kGiveUp) return;
    AwaitChild();
  }
}

}  // namespace mullion
