#pragma once

#include <memory>

#include "wayland/relay.h"

namespace mullion {

// The relays of one server. JavaScript knows each by a handle, and calls on one that is gone do nothing.
class Relays {
 public:
  bool empty() const { return table_.empty(); }

  Handle Start(const Relay::Context& context, Napi::Object plan) {
    const Handle handle = table_.Add(nullptr);
    try {
      *table_.Find(handle) = std::make_shared<Relay>(context, handle, plan);
    } catch (...) {
      table_.Remove(handle);
      throw;
    }
    return handle;
  }

  Relay* Find(Napi::Value handle) {
    const auto* relay = table_.Find(handle);
    return relay ? relay->get() : nullptr;
  }

  Napi::Value Finish(Napi::Value handle) {
    Relay* relay = Find(handle);
    if (!relay) return handle.Env().Undefined();
    relay->Halt();
    const Napi::Value outcome = relay->Outcome(handle.Env());
    table_.Remove(handle.As<Napi::Number>());
    return outcome;
  }

  // Offers them the request that was added to the batch last.
  void Offer(Batch& batch, wl_resource* target, const wl_interface& interface) {
    if (empty()) return;
    // A relay that halts puts its requests back, and this one must follow them.
    batch.TakeLast(request_);
    const bool is_surface = std::strcmp(interface.name, "wl_surface") == 0;
    bool taken = false;
    for (auto& [handle, relay] : table_.entries()) taken |= relay->Take(target, is_surface, request_);
    if (!taken) batch.Append(request_.words);
  }

  void Advance() {
    for (auto& [handle, relay] : table_.entries()) relay->Advance();
  }

  void HaltFor(wl_client* client) {
    for (auto& [handle, relay] : table_.entries()) relay->HaltFor(client);
  }

  void Clear() { table_.entries().clear(); }

 private:
  HandleTable<std::shared_ptr<Relay>> table_;
  Batch::Record request_;
};

}  // namespace mullion
