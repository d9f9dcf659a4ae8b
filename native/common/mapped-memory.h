// How any addon reaches the bytes behind the system addon's `Mapping`.
#pragma once

#include <napi.h>

#include <csignal>
#include <cstddef>
#include <cstdint>

namespace mullion {

// Reading or writing it cannot crash on the thread that mapped it: if the file was cut short, the
// system addon puts zeroes in its place and sets `faulted`. `data` moves when the mapping is resized,
// so do not keep it between calls from JavaScript unless you own the mapping.
struct MappedMemory {
  uint8_t* data = nullptr;
  size_t size = 0;
  bool writable = false;
  volatile sig_atomic_t faulted = 0;
};

inline constexpr napi_type_tag kMappedMemoryTag = {0x6d756c6c696f6e21, 0x9b1f6c0de4a75532};

// Throws unless `value` is an open Mapping.
inline MappedMemory& UnwrapMapping(Napi::Value value) {
  bool tagged = false;
  void* memory = nullptr;
  if (value.IsObject()) napi_check_object_type_tag(value.Env(), value, &kMappedMemoryTag, &tagged);
  if (!tagged || napi_unwrap(value.Env(), value, &memory) != napi_ok) {
    throw Napi::TypeError::New(value.Env(), "expected a Mapping");
  }
  auto& mapped = *static_cast<MappedMemory*>(memory);
  if (!mapped.data) throw Napi::Error::New(value.Env(), "the Mapping is closed");
  return mapped;
}

}  // namespace mullion
