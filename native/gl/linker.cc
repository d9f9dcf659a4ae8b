// Links programs on a thread of its own. Mesa does nearly all of a link inside glLinkProgram.
#include <GLES3/gl3.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "egl/context.h"
#include "egl/reporting-failure.h"
#include "gl/gl.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

class LinkThread {
 public:
  explicit LinkThread(const EglContext& owner)
      : context_(owner.display(), &owner), thread_([this] { Run(); }) {}

  // The link that is under way cannot be stopped. Those after it are dropped.
  ~LinkThread() {
    {
      const std::lock_guard lock(mutex_);
      stopped_ = true;
    }
    changed_.notify_all();
    thread_.join();
  }

  void Add(GLuint program) {
    const std::lock_guard lock(mutex_);
    programs_.push_back(program);
    changed_.notify_all();
  }

  // How many links have ended, once at least `count` have. -1 if the thread cannot use its context.
  int64_t WaitFor(int64_t count) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return finished_ >= count || finished_ < 0; });
    return finished_;
  }

 private:
  void Run() {
    const EGLDisplay display = context_.display()->handle();
    const bool current = eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context_.handle());
    std::unique_lock lock(mutex_);
    if (!current) finished_ = -1;
    changed_.notify_all();
    while (current) {
      changed_.wait(lock, [&] { return stopped_ || !programs_.empty(); });
      if (stopped_) break;
      const GLuint program = programs_.front();
      programs_.pop_front();
      lock.unlock();
      glLinkProgram(program);
      // Asking waits for a driver that has threads of its own, and finishing shows the result to other
      // contexts.
      GLint linked = 0;
      glGetProgramiv(program, GL_LINK_STATUS, &linked);
      glFinish();
      lock.lock();
      finished_++;
      changed_.notify_all();
    }
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglReleaseThread();
  }

  const EglContext context_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<GLuint> programs_;
  int64_t finished_ = 0;
  bool stopped_ = false;
  std::thread thread_;
};

struct Linker : Napi::ObjectWrap<Linker> {
  explicit Linker(Info info) : ObjectWrap(info) {
    ReportingFailure(info.Env(), [&] { thread = std::make_unique<LinkThread>(UnwrapContext(info[0])); });
  }

  LinkThread& Open(Info info) {
    if (!thread) throw Napi::Error::New(info.Env(), "the Linker is closed");
    return *thread;
  }

  void Add(Info info) { Open(info).Add(info[0].As<Napi::Number>().Uint32Value()); }

  Napi::Value WaitFor(Info info) {
    const int64_t finished = Open(info).WaitFor(info[0].As<Napi::Number>().Int64Value());
    return Napi::Number::New(info.Env(), static_cast<double>(finished));
  }

  void Close(Info) { thread.reset(); }

  std::unique_ptr<LinkThread> thread;
};

}  // namespace

void ExportLinker(Napi::Env env, Napi::Object exports) {
  exports["Linker"] = Linker::DefineClass(
      env, "Linker",
      {Linker::InstanceMethod<&Linker::Add>("add"), Linker::InstanceMethod<&Linker::WaitFor>("waitFor"),
       Linker::InstanceMethod<&Linker::Close>("close")});
}

}  // namespace mullion
