#pragma once

#include "common/mapped-memory.h"

namespace mullion {

// A shared mapping of a file that another process may cut short at any moment.
class GuardedMemory : public MappedMemory {
 public:
  GuardedMemory() = default;
  GuardedMemory(const GuardedMemory&) = delete;
  GuardedMemory& operator=(const GuardedMemory&) = delete;
  ~GuardedMemory() { Unmap(); }

  // These two return false and set errno on failure.
  bool Map(int fd, size_t length, bool for_writing);
  bool Resize(size_t length);
  void Unmap();

 private:
  static void OnBusError(int signal, siginfo_t* info, void* context);

  GuardedMemory* previous_ = nullptr;
  GuardedMemory* next_ = nullptr;
};

}  // namespace mullion
