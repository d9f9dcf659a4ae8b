#pragma once

namespace mullion {

// Ends every descendant of this process, which must be a subreaper, and reaps them. They get SIGTERM,
// then SIGKILL after a second. `on_exit` hears of each with its wait status.
void EndDescendants(void (*on_exit)(int pid, int status));

// Reaps the children that have ended. Returns whether any are left.
bool Reap(void (*on_exit)(int pid, int status));

}  // namespace mullion
