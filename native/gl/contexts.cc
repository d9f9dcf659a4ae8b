// The JavaScript faces of EglDisplay and EglContext.
#include "egl/context.h"
#include "egl/reporting-failure.h"
#include "gl/gl.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;

constexpr napi_type_tag kDisplayTag = {0x6d756c6c696f6e21, 0x3c58a1e07d92b641};
constexpr napi_type_tag kContextTag = {0x6d756c6c696f6e21, 0xe2074b9f61d3c58a};

template <typename Wrapper>
Wrapper& UnwrapOpen(Napi::Value value, const napi_type_tag& tag, const std::string& name) {
  if (!value.IsObject() || !value.As<Napi::Object>().CheckTypeTag(&tag)) {
    throw Napi::TypeError::New(value.Env(), "expected a " + name);
  }
  Wrapper& wrapper = *Wrapper::Unwrap(value.As<Napi::Object>());
  if (!wrapper.egl) throw Napi::Error::New(value.Env(), "the " + name + " is closed");
  return wrapper;
}

struct Display : Napi::ObjectWrap<Display> {
  explicit Display(Info info) : ObjectWrap(info) {
    ReportingFailure(info.Env(), [&] {
      egl = info[0].IsString() ? std::make_shared<EglDisplay>(info[0].As<Napi::String>().Utf8Value())
                               : std::make_shared<EglDisplay>();
    });
    info.This().As<Napi::Object>().TypeTag(&kDisplayTag);
  }

  Napi::Value Query(Info info) {
    const char* text = eglQueryString(UnwrapDisplay(info.This())->handle(), info[0].As<Napi::Number>());
    return Napi::String::New(info.Env(), text ? text : "");
  }

  void Close(Info) { egl.reset(); }

  std::shared_ptr<EglDisplay> egl;
};

struct Context : Napi::ObjectWrap<Context> {
  static EglContext& Of(Napi::Value value) { return *UnwrapOpen<Context>(value, kContextTag, "Context").egl; }

  explicit Context(Info info) : ObjectWrap(info) {
    ReportingFailure(info.Env(), [&] {
      egl = std::make_unique<EglContext>(UnwrapDisplay(info[0]), info[1].IsObject() ? &Of(info[1]) : nullptr);
    });
    auto self = info.This().As<Napi::Object>();
    self.TypeTag(&kContextTag);
    self["robust"] = egl->robust();
  }

  void MakeCurrent(Info info) {
    ReportingFailure(info.Env(), [&] { Of(info.This()).MakeCurrent(); });
  }

  Napi::Value WasReset(Info info) { return Napi::Boolean::New(info.Env(), Of(info.This()).WasReset()); }

  void Close(Info) { egl.reset(); }

  std::unique_ptr<EglContext> egl;
};

}  // namespace

const std::shared_ptr<EglDisplay>& UnwrapDisplay(Napi::Value value) {
  return UnwrapOpen<Display>(value, kDisplayTag, "Display").egl;
}

const EglContext& UnwrapContext(Napi::Value value) { return Context::Of(value); }

void ExportContexts(Napi::Env env, Napi::Object exports) {
  exports["Display"] = Display::DefineClass(
      env, "Display",
      {Display::InstanceMethod<&Display::Query>("query"), Display::InstanceMethod<&Display::Close>("close")});
  exports["Context"] = Context::DefineClass(env, "Context",
                                            {Context::InstanceMethod<&Context::MakeCurrent>("makeCurrent"),
                                             Context::InstanceMethod<&Context::WasReset>("wasReset"),
                                             Context::InstanceMethod<&Context::Close>("close")});
}

}  // namespace mullion
