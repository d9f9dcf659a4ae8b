#pragma once

#include <wayland-util.h>

#include <map>
#include <string_view>
#include <utility>

#include "wayland/marshal.h"

namespace mullion {

// How soon JavaScript must see a request. src/wayland/server.ts describes each, in this order.
enum class Urgency { kUrgent, kSetting, kPatient };

// Stands for some requests and their arguments. A client that makes two collide loses only its own setting.
class Digest {
 public:
  // `digest_of` gives the digest of an object that is an argument.
  template <typename DigestOf>
  void Add(uint32_t opcode, const wl_message& message, const wl_argument* args, DigestOf digest_of) {
    Add(opcode + 1);
    ForEachArgument(message, [&](int i, char type, bool) {
      if (type == 's')
        Add(args[i].s ? std::hash<std::string_view>()(args[i].s) : 0);
      else if (type == 'o')
        Add(args[i].o ? digest_of(args[i].o).value_ : 0);
      else
        Add(args[i].u);
    });
  }

  bool operator==(const Digest& other) const { return value_ == other.value_; }

 private:
  void Add(uint64_t word) {
    value_ = (value_ ^ word) * 0x9e3779b97f4a7c15;
    value_ ^= value_ >> 29;
  }

  // Far from any word, and so from the zero that stands for no object.
  uint64_t value_ = 0x243f6a8885a308d3;
};

// What one client has set since its last urgent request, which may have reset any of it.
class Settings {
 public:
  // Returns whether the object had this value already.
  bool Repeats(Handle object, uint32_t opcode, const Digest& value) {
    const auto [entry, is_new] = values_.try_emplace({object, opcode}, value);
    return !is_new && std::exchange(entry->second, value) == value;
  }

  void Forget() { values_.clear(); }

 private:
  std::map<std::pair<Handle, uint32_t>, Digest> values_;
};

}  // namespace mullion
