// A call from JavaScript costs a fifth of a small draw, so the commonest commands are written into shared
// memory instead and run in batches. Every other command runs the batch first, which keeps the order.
#pragma once

#include <napi.h>

#include <cstdint>
#include <cstring>

namespace mullion {

// This thread's queue: the number of words in use, and then the words.
Napi::ArrayBuffer QueueMemory(Napi::Env env);

// Runs what this thread has queued, on its current context.
void RunQueuedCommands();

// Generated. Each command is its number and then its arguments, a word each, with an array's words last.
void RunCommands(const uint32_t* words, const uint32_t* end);

inline float AsFloat(uint32_t word) {
  float value;
  std::memcpy(&value, &word, sizeof value);
  return value;
}

}  // namespace mullion
