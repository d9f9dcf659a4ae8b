#include "wayland/marshal.h"

#include <algorithm>
#include <iterator>

namespace mullion {

void Batch::Begin(Handle handle, int32_t opcode) {
  record_ = words_.size();
  record_descriptors_ = descriptors_.size();
  words_.insert(words_.end(), {3, handle, opcode});
}

void Batch::Add(int32_t word) {
  words_.push_back(word);
  words_[record_]++;
}

void Batch::AddBytes(const void* bytes, size_t size) {
  Add(size);
  if (size == 0) return;
  const size_t start = words_.size();
  const size_t count = (size + 3) / 4;
  words_.resize(start + count);
  words_[record_] += count;
  std::memcpy(&words_[start], bytes, size);
}

void Batch::AddString(const char* text) { text ? AddBytes(text, std::strlen(text)) : Add(-1); }

void Batch::TakeLast(Record& record) {
  record.words.assign(words_.begin() + record_, words_.end());
  words_.resize(record_);
  record.descriptors.clear();
  std::move(descriptors_.begin() + record_descriptors_, descriptors_.end(),
            std::back_inserter(record.descriptors));
  descriptors_.resize(record_descriptors_);
}

void Batch::Append(Record& record) {
  words_.insert(words_.end(), record.words.begin(), record.words.end());
  std::move(record.descriptors.begin(), record.descriptors.end(), std::back_inserter(descriptors_));
}

void Batch::Deliver() {
  if (words_.empty() || receiver_.IsEmpty()) return;
  const Napi::Env env = receiver_.Env();
  try {
    Napi::HandleScope scope(env);
    const size_t count = words_.size();
    if (shared_.IsEmpty() || shared_.Value().ElementLength() < count) {
      shared_ = Napi::Persistent(Napi::Int32Array::New(env, std::max<size_t>(2 * count, 1024)));
    }
    Napi::Int32Array shared = shared_.Value();
    std::memcpy(shared.Data(), words_.data(), count * sizeof(int32_t));
    words_.clear();
    patient_words_ = 0;
    const std::vector<Fd> lent = std::exchange(descriptors_, {});
    receiver_.Call({shared, Napi::Number::New(env, count)});
  } catch (const Napi::Error& error) {
    error.ThrowAsJavaScriptException();
  }
}

void Arguments::Convert(int index, char type, bool nullable, Napi::Value value) {
  wl_argument& argument = values_[index];
  if (type == 'f') {
    argument.f = wl_fixed_from_double(value.As<Napi::Number>());
  } else if (type == 's' && nullable && value.IsNull()) {
    argument.s = nullptr;
  } else if (type == 's') {
    strings_[index] = value.As<Napi::String>();
    argument.s = strings_[index].c_str();
  } else if (type == 'a') {
    const auto array = value.As<Napi::TypedArray>();
    const size_t size = array.ByteLength();
    auto* bytes = static_cast<uint8_t*>(array.ArrayBuffer().Data());
    // An empty array has no memory of its own, and libwayland copies from the pointer regardless.
    arrays_[index] = {size, size, size ? static_cast<void*>(bytes + array.ByteOffset()) : this};
    argument.a = &arrays_[index];
  } else {
    argument.u = value.As<Napi::Number>().Uint32Value();
  }
}

const wl_message& MessageAt(const wl_message* messages, int count, Napi::Value opcode) {
  const int index = opcode.As<Napi::Number>();
  if (index < 0 || index >= count) throw Napi::RangeError::New(opcode.Env(), "no such message");
  return messages[index];
}

}  // namespace mullion
