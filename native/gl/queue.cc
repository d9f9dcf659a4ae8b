#include "gl/queue.h"

#include <algorithm>
#include <utility>

namespace mullion {
namespace {

constexpr uint32_t kCapacity = 4096;

thread_local struct {
  uint32_t length;
  uint32_t words[kCapacity];
} queue;

}  // namespace

void RunQueuedCommands() {
  if (queue.length)
    RunCommands(queue.words, queue.words + std::min(std::exchange(queue.length, 0), kCapacity));
}

Napi::ArrayBuffer QueueMemory(Napi::Env env) { return Napi::ArrayBuffer::New(env, &queue, sizeof queue); }

}  // namespace mullion
