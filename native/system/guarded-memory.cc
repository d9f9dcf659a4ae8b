#include "system/guarded-memory.h"

#include <sys/mman.h>

#include <mutex>

namespace mullion {
namespace {

// A fault interrupts the thread that touched the memory, so a list for each thread needs no lock.
thread_local GuardedMemory* first_mapping = nullptr;
struct sigaction earlier_handler;

int Protection(bool writable) { return PROT_READ | (writable ? PROT_WRITE : 0); }

}  // namespace

void GuardedMemory::OnBusError(int signal, siginfo_t* info, void* context) {
  const auto* address = static_cast<uint8_t*>(info->si_addr);
  for (GuardedMemory* memory = first_mapping; memory; memory = memory->next_) {
    if (address < memory->data || address >= memory->data + memory->size) continue;
    memory->faulted = 1;
    const int flags = MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS | MAP_NORESERVE;
    if (mmap(memory->data, memory->size, Protection(memory->writable), flags, -1, 0) != MAP_FAILED) return;
  }
  if (earlier_handler.sa_flags & SA_SIGINFO) return earlier_handler.sa_sigaction(signal, info, context);
  sigaction(SIGBUS, &earlier_handler, nullptr);
  raise(SIGBUS);
}

bool GuardedMemory::Map(int fd, size_t length, bool for_writing) {
  static std::once_flag installed;
  std::call_once(installed, [] {
    struct sigaction action = {};
    action.sa_sigaction = OnBusError;
    action.sa_flags = SA_SIGINFO | SA_NODEFER;
    sigaction(SIGBUS, &action, &earlier_handler);
  });
  void* address = mmap(nullptr, length, Protection(for_writing), MAP_SHARED, fd, 0);
  if (address == MAP_FAILED) return false;
  data = static_cast<uint8_t*>(address);
  size = length;
  writable = for_writing;
  next_ = first_mapping;
  if (next_) next_->previous_ = this;
  first_mapping = this;
  return true;
}

bool GuardedMemory::Resize(size_t length) {
  void* address = mremap(data, size, length, MREMAP_MAYMOVE);
  if (address == MAP_FAILED) return false;
  data = static_cast<uint8_t*>(address);
  size = length;
  return true;
}

void GuardedMemory::Unmap() {
  if (!data) return;
  (previous_ ? previous_->next_ : first_mapping) = next_;
  if (next_) next_->previous_ = previous_;
  munmap(data, size);
  data = nullptr;
  size = 0;
}

}  // namespace mullion
