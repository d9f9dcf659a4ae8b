#include "wayland/interfaces.h"

namespace mullion {

using Shared = std::shared_ptr<const Interfaces>;

// A row is [name, version, requests, events], and a message is [name, signature, types, ...].
Interfaces::Interfaces(Napi::Array table) : interfaces_(table.Length()) {
  for (uint32_t i = 0; i < table.Length(); i++) {
    const auto row = table.Get(i).As<Napi::Array>();
    const auto requests = row.Get(2u).As<Napi::Array>();
    const auto events = row.Get(3u).As<Napi::Array>();
    interfaces_[i] = {Keep(row.Get(0u)),
                      row.Get(1u).As<Napi::Number>().Int32Value(),
                      static_cast<int>(requests.Length()),
                      KeepMessages(requests),
                      static_cast<int>(events.Length()),
                      KeepMessages(events)};
  }
}

const char* Interfaces::Keep(Napi::Value text) {
  return strings_.emplace_back(text.As<Napi::String>().Utf8Value()).c_str();
}

const wl_message* Interfaces::KeepMessages(Napi::Array messages) {
  auto& kept = messages_.emplace_back();
  for (uint32_t i = 0; i < messages.Length(); i++) {
    const auto message = messages.Get(i).As<Napi::Array>();
    const auto indices = message.Get(2u).As<Napi::Array>();
    auto& types = types_.emplace_back();
    for (uint32_t j = 0; j < indices.Length(); j++) {
      const Napi::Value index = indices.Get(j);
      types.push_back(index.As<Napi::Number>().Int32Value() < 0 ? nullptr : &At(index));
    }
    kept.push_back({Keep(message.Get(0u)), Keep(message.Get(1u)), types.data()});
  }
  return kept.data();
}

const wl_interface& Interfaces::At(Napi::Value index) const {
  const uint32_t position = index.As<Napi::Number>();
  if (position >= interfaces_.size()) throw Napi::RangeError::New(index.Env(), "no such interface");
  return interfaces_[position];
}

void Interfaces::Define(const Napi::CallbackInfo& info) {
  auto interfaces = std::make_shared<const Interfaces>(info[0].As<Napi::Array>());
  if (auto* current = info.Env().GetInstanceData<Shared>()) {
    *current = interfaces;
  } else {
    info.Env().SetInstanceData(new Shared(interfaces));
  }
}

Shared Interfaces::Of(Napi::Env env) {
  const auto* interfaces = env.GetInstanceData<Shared>();
  if (!interfaces) throw Napi::Error::New(env, "defineInterfaces must be called first");
  return *interfaces;
}

}  // namespace mullion
