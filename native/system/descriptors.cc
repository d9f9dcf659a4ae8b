// The system calls that Node does not offer. Every descriptor made here is close-on-exec.
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <csignal>
#include <unordered_set>

#include "common/errno-error.h"
#include "common/fd.h"
#include "common/monotonic-time.h"
#include "system/system.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

int IntArgument(Info info, size_t index) { return info[index].As<Napi::Number>().Int32Value(); }

int Checked(Info info, int result, const char* call) {
  if (result < 0) throw ErrnoError(info.Env(), call);
  return result;
}

Napi::Value HandOver(Info info, Fd fd) { return Napi::Number::New(info.Env(), fd.Release()); }

Napi::Value HandOverPair(Info info, const int fds[2]) {
  auto pair = Napi::Array::New(info.Env(), 2);
  pair.Set(0u, fds[0]);
  pair.Set(1u, fds[1]);
  return pair;
}

Napi::Value CreateSealedMemory(Info info) {
  const std::string name = info[0].As<Napi::String>();
  Fd fd(Checked(info, memfd_create(name.c_str(), MFD_CLOEXEC | MFD_ALLOW_SEALING), "memfd_create"));
  Checked(info, ftruncate(fd.get(), info[1].As<Napi::Number>().Int64Value()), "ftruncate");
  Checked(info, fcntl(fd.get(), F_ADD_SEALS, F_SEAL_SHRINK), "sealing");
  return HandOver(info, std::move(fd));
}

Napi::Value CreateConstantMemory(Info info) {
  const std::string name = info[0].As<Napi::String>();
  const auto bytes = info[1].As<Napi::Uint8Array>();
  Fd fd(Checked(info, memfd_create(name.c_str(), MFD_CLOEXEC | MFD_ALLOW_SEALING), "memfd_create"));
  for (size_t done = 0; done < bytes.ByteLength();) {
    done += Checked(info, pwrite(fd.get(), bytes.Data() + done, bytes.ByteLength() - done, done), "write");
  }
  const int seals = F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE | F_SEAL_SEAL;
  Checked(info, fcntl(fd.get(), F_ADD_SEALS, seals), "sealing");
  return HandOver(info, std::move(fd));
}

Napi::Value IsSealable(Info info) {
  const int seals = fcntl(IntArgument(info, 0), F_GET_SEALS);
  return Napi::Boolean::New(info.Env(), seals >= 0 && !(seals & F_SEAL_SEAL));
}

Napi::Value SealAgainstShrinking(Info info) {
  return Napi::Boolean::New(info.Env(), fcntl(IntArgument(info, 0), F_ADD_SEALS, F_SEAL_SHRINK) == 0);
}

Napi::Value SocketPair(Info info) {
  int fds[2];
  Checked(info, socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, fds), "socketpair");
  return HandOverPair(info, fds);
}

Napi::Value Pipe(Info info) {
  int fds[2];
  Checked(info, pipe2(fds, O_CLOEXEC), "pipe");
  return HandOverPair(info, fds);
}

// Opens a non-blocking Unix socket, and binds or connects it to the path in the first argument.
Fd SocketAt(Info info, int (*attach)(int, const sockaddr*, socklen_t), const char* call) {
  const std::string path = info[0].As<Napi::String>();
  sockaddr_un address = {};
  address.sun_family = AF_UNIX;
  if (path.size() >= sizeof address.sun_path) {
    errno = ENAMETOOLONG;
    throw ErrnoError(info.Env(), call);
  }
  path.copy(address.sun_path, path.size());
  Fd fd(Checked(info, socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), "socket"));
  // An abstract name, which begins with a zero byte, is exactly as long as the address says.
  const socklen_t length = offsetof(sockaddr_un, sun_path) + path.size();
  Checked(info, attach(fd.get(), reinterpret_cast<sockaddr*>(&address), length), call);
  return fd;
}

Napi::Value Listen(Info info) {
  Fd fd = SocketAt(info, bind, "bind");
  Checked(info, listen(fd.get(), 128), "listen");
  return HandOver(info, std::move(fd));
}

Napi::Value Connect(Info info) { return HandOver(info, SocketAt(info, connect, "connect")); }

Napi::Value Accept(Info info) {
  const int fd = accept4(IntArgument(info, 0), nullptr, nullptr, SOCK_CLOEXEC);
  if (fd < 0 && (errno == EAGAIN || errno == ECONNABORTED || errno == EINTR)) return info.Env().Undefined();
  return HandOver(info, Fd(Checked(info, fd, "accept")));
}

Napi::Value Duplicate(Info info) {
  return HandOver(info, Fd(Checked(info, fcntl(IntArgument(info, 0), F_DUPFD_CLOEXEC, 3), "dup")));
}

void Redirect(Info info) { Checked(info, dup2(IntArgument(info, 1), IntArgument(info, 0)), "dup2"); }

// A worker that is terminated runs no more JavaScript, so its descriptors are closed from here.
struct ThreadDescriptors {
  ~ThreadDescriptors() {
    for (int fd : open) close(fd);
  }
  std::unordered_set<int> open;
};

Napi::Value TieToThread(Info info) {
  info.Env().GetInstanceData<ThreadDescriptors>()->open.insert(IntArgument(info, 0));
  return info[0];
}

void Close(Info info) {
  info.Env().GetInstanceData<ThreadDescriptors>()->open.erase(IntArgument(info, 0));
  if (close(IntArgument(info, 0)) < 0 && errno == EBADF) throw ErrnoError(info.Env(), "close");
}

void SetCloseOnExec(Info info) { Checked(info, fcntl(IntArgument(info, 0), F_SETFD, FD_CLOEXEC), "fcntl"); }

template <short kEvent>
Napi::Value IsReady(Info info) {
  pollfd watched = {IntArgument(info, 0), kEvent, 0};
  return Napi::Boolean::New(info.Env(), poll(&watched, 1, 0) > 0);
}

Napi::Value RandomBytes(Info info) {
  auto bytes = Napi::Buffer<uint8_t>::New(info.Env(), IntArgument(info, 0));
  Checked(info, getentropy(bytes.Data(), bytes.Length()), "getentropy");
  return bytes;
}

void DieWithParent(Info info) { Checked(info, prctl(PR_SET_PDEATHSIG, SIGKILL), "prctl"); }

Napi::Value MonotonicTime(Info info) { return Napi::Number::New(info.Env(), mullion::MonotonicTime()); }

}  // namespace

void ExportDescriptors(Napi::Env env, Napi::Object exports) {
  env.SetInstanceData(new ThreadDescriptors);
  exports["createSealedMemory"] = Napi::Function::New<CreateSealedMemory>(env);
  exports["createConstantMemory"] = Napi::Function::New<CreateConstantMemory>(env);
  exports["isSealable"] = Napi::Function::New<IsSealable>(env);
  exports["sealAgainstShrinking"] = Napi::Function::New<SealAgainstShrinking>(env);
  exports["socketPair"] = Napi::Function::New<SocketPair>(env);
  exports["pipe"] = Napi::Function::New<Pipe>(env);
  exports["listen"] = Napi::Function::New<Listen>(env);
  exports["connect"] = Napi::Function::New<Connect>(env);
  exports["accept"] = Napi::Function::New<Accept>(env);
  exports["duplicate"] = Napi::Function::New<Duplicate>(env);
  exports["redirect"] = Napi::Function::New<Redirect>(env);
  exports["tieToThread"] = Napi::Function::New<TieToThread>(env);
  exports["close"] = Napi::Function::New<Close>(env);
  exports["setCloseOnExec"] = Napi::Function::New<SetCloseOnExec>(env);
  exports["isReadable"] = Napi::Function::New<IsReady<POLLIN>>(env);
  exports["isWritable"] = Napi::Function::New<IsReady<POLLOUT>>(env);
  exports["randomBytes"] = Napi::Function::New<RandomBytes>(env);
  exports["dieWithParent"] = Napi::Function::New<DieWithParent>(env);
  exports["monotonicTime"] = Napi::Function::New<MonotonicTime>(env);
}

}  // namespace mullion
