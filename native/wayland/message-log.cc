#include "wayland/message-log.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <memory>
#include <string>
#include <utility>

namespace mullion {
namespace {

constexpr size_t kRecentLines = 200;
constexpr size_t kLongestString = 200;
constexpr size_t kLongestArray = 16;

// Each message is a JSON array, followed by a comma.
struct Lines {
  std::array<std::string, kRecentLines> recent;
  size_t count = 0;
  bool keeps_unread = false;
  std::string unread;
};

void AddString(std::string& line, const char* text) {
  line += '"';
  for (size_t i = 0; text[i] && i < kLongestString; i++) {
    const unsigned char byte = text[i];
    if (byte >= ' ' && byte != '"' && byte != '\\') {
      line += text[i];
    } else {
      char escaped[8];
      std::snprintf(escaped, sizeof escaped, "\\u%04x", byte);
      line += escaped;
    }
  }
  line += '"';
}

void AddObject(std::string& line, const char* interface, uint32_t id) {
  line.append("{\"interface\":\"").append(interface).append("\",\"id\":").append(std::to_string(id)) += '}';
}

void AddResource(std::string& line, wl_resource* resource) {
  AddObject(line, wl_resource_get_class(resource), wl_resource_get_id(resource));
}

void AddWords(std::string& line, const wl_array& array) {
  line += '[';
  for (size_t i = 0; i < std::min(array.size / sizeof(uint32_t), kLongestArray); i++) {
    line.append(i ? "," : "").append(std::to_string(static_cast<const uint32_t*>(array.data)[i]));
  }
  line += ']';
}

void AddArgument(std::string& line, char type, const wl_argument& argument, const wl_interface* interface) {
  if (type == 's' && argument.s) return AddString(line, argument.s);
  if (type == 'o' && argument.o) return AddResource(line, reinterpret_cast<wl_resource*>(argument.o));
  if (type == 'a' && argument.a) return AddWords(line, *argument.a);
  if (type == 'n') return AddObject(line, interface ? interface->name : "", argument.n);
  if (type == 'u') line += std::to_string(argument.u);
  if (type == 'i' || type == 'h') line += std::to_string(argument.i);
  // In 256ths, since a library that sets the locale would change the decimal point.
  if (type == 'f') line.append("{\"fixed\":").append(std::to_string(argument.f)) += '}';
  if (type == 's' || type == 'o' || type == 'a') line += "null";
}

struct Subscription {
  wl_listener destroyed;  // First, so that the listener's address is the Subscription's.
  wl_client* client;
  Handle handle;
  wl_protocol_logger* logger;
  std::shared_ptr<Lines> lines;
  bool* needs_reading;
};

void OnMessage(void* data, wl_protocol_logger_type type, const wl_protocol_logger_message* message) {
  const Subscription& subscription = *static_cast<Subscription*>(data);
  if (wl_resource_get_client(message->resource) != subscription.client) return;
  using namespace std::chrono;
  Lines& lines = *subscription.lines;
  std::string& line = lines.recent[lines.count++ % kRecentLines];
  const auto now = duration_cast<milliseconds>(system_clock::now().time_since_epoch());
  line.assign("[")
      .append(std::to_string(now.count()))
      .append(",")
      .append(std::to_string(subscription.handle));
  line += type == WL_PROTOCOL_LOGGER_REQUEST ? ",true," : ",false,";
  AddResource(line, message->resource);
  line.append(",\"").append(message->message->name) += '"';
  ForEachArgument(*message->message, [&](int i, char letter, bool) {
    line += ',';
    AddArgument(line, letter, message->arguments[i], message->message->types[i]);
  });
  line += "],";
  if (!lines.keeps_unread) return;
  lines.unread += line;
  *subscription.needs_reading = true;
}

void OnClientDestroyed(wl_listener* listener, void*) {
  const std::unique_ptr<Subscription> subscription(reinterpret_cast<Subscription*>(listener));
  wl_protocol_logger_destroy(subscription->logger);
}

class MessageLog : public Napi::ObjectWrap<MessageLog> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(env, "MessageLog",
                       {InstanceMethod<&MessageLog::Recent>("recent"),
                        InstanceMethod<&MessageLog::TakeUnread>("takeUnread")});
  }

  explicit MessageLog(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    lines->keeps_unread = info[0].As<Napi::Boolean>();
  }

  const std::shared_ptr<Lines> lines = std::make_shared<Lines>();

 private:
  Napi::Value Recent(const Napi::CallbackInfo& info) {
    std::string text;
    for (size_t i = 0; i < kRecentLines; i++) text += lines->recent[(lines->count + i) % kRecentLines];
    return Napi::String::New(info.Env(), text);
  }

  Napi::Value TakeUnread(const Napi::CallbackInfo& info) {
    return Napi::String::New(info.Env(), std::exchange(lines->unread, {}));
  }
};

}  // namespace

Napi::Function MessageLogClass(Napi::Env env) { return MessageLog::Class(env); }

void LogClient(wl_client* client, Handle handle, Napi::Object log, bool& needs_reading) {
  const std::shared_ptr<Lines>& lines = MessageLog::Unwrap(log)->lines;
  auto subscription = std::make_unique<Subscription>(
      Subscription{{{}, OnClientDestroyed}, client, handle, nullptr, lines, &needs_reading});
  subscription->logger =
      wl_display_add_protocol_logger(wl_client_get_display(client), OnMessage, subscription.get());
  if (!subscription->logger) throw Napi::Error::New(log.Env(), "there is no memory for a log of messages");
  wl_client_add_destroy_listener(client, &subscription.release()->destroyed);
}

}  // namespace mullion
