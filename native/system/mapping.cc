// The JavaScript face of GuardedMemory. It is wrapped by hand, not with ObjectWrap, so that the
// wrapped pointer is the MappedMemory that other addons expect.
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include <memory>

#include "common/errno-error.h"
#include "system/guarded-memory.h"
#include "system/system.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

struct Mapping : GuardedMemory {
  // The length of the file that can never go away.
  size_t sealed_size = 0;
  // Weak. The ArrayBuffer keeps the Mapping alive, and closing the Mapping detaches it.
  Napi::Reference<Napi::ArrayBuffer> bytes;
};

Mapping& This(Info info) { return static_cast<Mapping&>(UnwrapMapping(info.This())); }

size_t SizeArgument(Napi::Value value) { return value.As<Napi::Number>().Int64Value(); }

// A sealed file of huge pages can still fault when the machine has none left, so only tmpfs counts.
size_t SealedSize(int fd) {
  const int seals = fcntl(fd, F_GET_SEALS);
  struct stat file;
  struct statfs file_system;
  if (seals < 0 || !(seals & F_SEAL_SHRINK) || fstat(fd, &file) || fstatfs(fd, &file_system)) return 0;
  return file_system.f_type == TMPFS_MAGIC ? file.st_size : 0;
}

void DetachBytes(Mapping& mapping) {
  if (mapping.bytes.IsEmpty()) return;
  if (Napi::ArrayBuffer bytes = mapping.bytes.Value(); !bytes.IsEmpty()) bytes.Detach();
  mapping.bytes.Reset();
}

void Finalize(napi_env, void* data, void*) { delete static_cast<Mapping*>(static_cast<MappedMemory*>(data)); }

Napi::Value Construct(Info info) {
  const int fd = info[0].As<Napi::Number>();
  auto mapping = std::make_unique<Mapping>();
  if (!mapping->Map(fd, SizeArgument(info[1]), info[2].ToBoolean())) throw ErrnoError(info.Env(), "mmap");
  mapping->sealed_size = SealedSize(fd);
  napi_type_tag_object(info.Env(), info.This(), &kMappedMemoryTag);
  napi_wrap(info.Env(), info.This(), static_cast<MappedMemory*>(mapping.release()), Finalize, nullptr,
            nullptr);
  return info.This();
}

Napi::Value Size(Info info) { return Napi::Number::New(info.Env(), This(info).size); }
Napi::Value Faulted(Info info) { return Napi::Boolean::New(info.Env(), This(info).faulted); }
Napi::Value Sealed(Info info) {
  const Mapping& mapping = This(info);
  return Napi::Boolean::New(info.Env(), mapping.size <= mapping.sealed_size);
}

Napi::Value Reaches(Info info) {
  const Mapping& mapping = This(info);
  const size_t end = SizeArgument(info[0]);
  if (end == 0 || end > mapping.size) return Napi::Boolean::New(info.Env(), end == 0);
  // Touching the last byte faults if the file ends on an earlier page.
  if (end > mapping.sealed_size) {
    [[maybe_unused]] const uint8_t last = static_cast<const volatile uint8_t*>(mapping.data)[end - 1];
  }
  return Napi::Boolean::New(info.Env(), !mapping.faulted);
}

void Resize(Info info) {
  Mapping& mapping = This(info);
  DetachBytes(mapping);
  if (!mapping.Resize(SizeArgument(info[0]))) throw ErrnoError(info.Env(), "mremap");
  if (info[1].IsNumber()) mapping.sealed_size = SealedSize(info[1].As<Napi::Number>());
}

Napi::Value Bytes(Info info) {
  Mapping& mapping = This(info);
  if (mapping.size > mapping.sealed_size || !mapping.writable) {
    throw Napi::Error::New(info.Env(), "only a sealed, writable Mapping can be exposed to JavaScript");
  }
  const size_t offset = info[0].IsNumber() ? SizeArgument(info[0]) : 0;
  if (offset > mapping.size) throw Napi::RangeError::New(info.Env(), "the offset is outside the Mapping");
  const size_t size = mapping.size - offset;
  if (!mapping.bytes.IsEmpty() && !mapping.bytes.Value().IsEmpty()) {
    if (mapping.bytes.Value().ByteLength() == size) return mapping.bytes.Value();
    throw Napi::Error::New(info.Env(), "the Mapping is already exposed from another offset");
  }
  auto bytes = Napi::ArrayBuffer::New(info.Env(), static_cast<uint8_t*>(mapping.data) + offset, size);
  bytes.DefineProperty(
      Napi::PropertyDescriptor::Value(Napi::Symbol::New(info.Env(), "mapping"), info.This()));
  mapping.bytes = Napi::Weak(bytes);
  return bytes;
}

void Close(Info info) {
  Mapping& mapping = This(info);
  DetachBytes(mapping);
  mapping.Unmap();
}

}  // namespace

void ExportMapping(Napi::Env env, Napi::Object exports) {
  using Property = Napi::PropertyDescriptor;
  auto constructor = Napi::Function::New<Construct>(env, "Mapping");
  auto prototype = constructor.Get("prototype").As<Napi::Object>();
  prototype.DefineProperties({Property::Accessor<Size>("size"), Property::Accessor<Sealed>("sealed"),
                              Property::Accessor<Faulted>("faulted")});
  prototype["reaches"] = Napi::Function::New<Reaches>(env);
  prototype["resize"] = Napi::Function::New<Resize>(env);
  prototype["bytes"] = Napi::Function::New<Bytes>(env);
  prototype["close"] = Napi::Function::New<Close>(env);
  exports["Mapping"] = constructor;
}

}  // namespace mullion
