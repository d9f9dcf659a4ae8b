// The one marshaller, for every interface and for both sides. JavaScript knows an object by its handle.
#pragma once

#include <napi.h>
#include <wayland-util.h>

#include <cstring>
#include <string>
#include <unordered_map>
#include <vector>

#include "common/fd.h"

namespace mullion {

// Zero is the null object.
using Handle = int32_t;

// Calls visit(index, type, nullable) for each argument of a message.
template <typename Visit>
void ForEachArgument(const wl_message& message, Visit visit) {
  int index = 0;
  bool nullable = false;
  for (const char* type = message.signature; *type; type++) {
    if (*type >= 'a') visit(index++, *type, nullable);
    nullable = *type == '?';
  }
}

// Gives out handles, and does not reuse one soon: JavaScript may still hold that of a destroyed object.
template <typename Entry>
class HandleTable {
 public:
  Handle Add(Entry entry) {
    do {
      last_ = last_ % kLast + 1;
    } while (!entries_.try_emplace(last_, entry).second);
    return last_;
  }

  Entry* Find(Handle handle) {
    const auto found = entries_.find(handle);
    return found == entries_.end() ? nullptr : &found->second;
  }

  Entry* Find(Napi::Value handle) { return Find(handle.As<Napi::Number>().Int32Value()); }
  void Remove(Handle handle) { entries_.erase(handle); }
  std::unordered_map<Handle, Entry>& entries() { return entries_; }

 private:
  // The largest integer that V8 never boxes.
  static constexpr Handle kLast = (1 << 30) - 1;

  std::unordered_map<Handle, Entry> entries_;
  Handle last_ = 0;
};

// Incoming messages, packed into 32-bit words so that JavaScript takes many in one call. A record is its
// length, a handle, an opcode and the arguments. A string or array is a byte count (-1 for null) and the
// padded bytes. src/wayland/batch.ts reads them. It owns the descriptors among them until they have been
// delivered, so none leaks, whatever a handler does and even if the thread is terminated meanwhile.
class Batch {
 public:
  struct Record {
    std::vector<int32_t> words;
    std::vector<Fd> descriptors;

    Handle handle() const { return words[1]; }
    int32_t opcode() const { return words[2]; }
    const int32_t* arguments() const { return words.data() + 3; }
  };

  explicit Batch(Napi::Function receiver) : receiver_(Napi::Persistent(receiver)) {}

  void Begin(Handle handle, int32_t opcode);
  void Add(int32_t word);
  void AddBytes(const void* bytes, size_t size);
  void AddString(const char* text);
  // Moves the record that was begun last out of the batch.
  void TakeLast(Record& record);
  void Append(Record& record);
  // The same for a record that is no reason to call JavaScript.
  void AppendPatient(Record& record) {
    Append(record);
    patient_words_ += record.words.size();
  }
  bool empty() const { return words_.empty(); }
  // Whether it is time to deliver it.
  bool pressing() const { return words_.size() > patient_words_ || patient_words_ > kMostPatientWords; }

  // `object` gives the handle of an object argument, and `created` that of a new one.
  template <typename Object, typename Created>
  void AddArguments(const wl_message& message, const wl_argument* args, Object object, Created created) {
    ForEachArgument(message, [&](int i, char type, bool) {
      if (type == 's') return AddString(args[i].s);
      if (type == 'a') return AddBytes(args[i].a->data, args[i].a->size);
      if (type == 'h') descriptors_.emplace_back(args[i].h);
      Add(type == 'o' ? object(args[i].o) : type == 'n' ? created(i) : args[i].i);
    });
  }

  // Calls the receiver with the words and their count, unless there are none. Never throws, since it is
  // also called from inside libwayland; an exception stays pending.
  void Deliver();
  void Close() {
    receiver_.Reset();
    descriptors_.clear();
  }

 private:
  // Whoever sends the next urgent request pays for these too, so they are few.
  static constexpr size_t kMostPatientWords = 512;

  std::vector<int32_t> words_;
  std::vector<Fd> descriptors_;
  // Where the last record begins in each.
  size_t record_ = 0, record_descriptors_ = 0;
  size_t patient_words_ = 0;
  Napi::FunctionReference receiver_;
  Napi::Reference<Napi::Int32Array> shared_;
};

// The arguments of one outgoing message, read from a JavaScript call.
class Arguments {
 public:
  // `object` finds the object of a handle, or returns null. A new_id of zero is left for libwayland to fill.
  template <typename Object>
  Arguments(const wl_message& message, const Napi::CallbackInfo& info, size_t first, Object object) {
    ForEachArgument(message, [&](int i, char type, bool nullable) {
      const Napi::Value value = info[first + i];
      if (type != 'o' && type != 'n') return Convert(i, type, nullable, value);
      const Handle handle = value.As<Napi::Number>();
      values_[i].o = reinterpret_cast<wl_object*>(handle ? object(handle) : nullptr);
      if (!values_[i].o && !nullable && (handle || type == 'o')) complete_ = false;
    });
  }

  // False if an object that the message needs is gone.
  bool complete() const { return complete_; }
  wl_argument* values() { return values_; }

 private:
  // libwayland's own limit.
  static constexpr int kMost = 20;

  void Convert(int index, char type, bool nullable, Napi::Value value);

  wl_argument values_[kMost];
  wl_array arrays_[kMost];
  std::string strings_[kMost];
  bool complete_ = true;
};

// Throws unless `opcode` is one of the `count` messages.
const wl_message& MessageAt(const wl_message* messages, int count, Napi::Value opcode);

}  // namespace mullion
