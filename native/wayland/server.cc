#include "wayland/server.h"

#include <algorithm>
#include <cstdarg>
#include <utility>

#include "common/bind.h"
#include "common/errno-error.h"
#include "common/fd-filter.h"
#include "wayland/message-log.h"
#include "wayland/sides.h"

namespace mullion {

Napi::Function Server::Class(Napi::Env env) {
  return DefineClass(env, "Server",
                     {InstanceMethod<&Server::Descriptor>("fd"),
                      InstanceMethod<&Server::Dispatch>("dispatch"),
                      InstanceMethod<&Server::Flush>("flush"),
                      InstanceMethod<&Server::AddGlobal>("addGlobal"),
                      InstanceMethod<&Server::WithdrawGlobal>("withdrawGlobal"),
                      InstanceMethod<&Server::DestroyGlobal>("destroyGlobal"),
                      InstanceMethod<&Server::Admit>("admit"),
                      InstanceMethod<&Server::AddClient>("addClient"),
                      InstanceMethod<&Server::DescribeClient>("describeClient"),
                      InstanceMethod<&Server::DestroyClient>("destroyClient"),
                      InstanceMethod<&Server::LogMessages>("logClient"),
                      InstanceMethod<&Server::CreateResource>("createResource"),
                      InstanceMethod<&Server::DestroyResource>("destroyResource"),
                      InstanceMethod<&Server::ResourceId>("resourceId"),
                      InstanceMethod<&Server::Send>("send"),
                      InstanceMethod<&Server::PostError>("postError"),
                      InstanceMethod<&Server::Filter>("filter"),
                      InstanceMethod<&Server::ServeSurface>("serveSurface"),
                      InstanceMethod<&Server::ServeBuffer>("serveBuffer"),
                      InstanceMethod<&Server::SetUrgency>("setUrgency"),
                      InstanceMethod<&Server::CloseFromScript>("close")});
}

Server::Server(Info info)
    : ObjectWrap(info), interfaces_(Interfaces::Of(info.Env())), batch_(info[0].As<Napi::Function>()) {
  display_ = wl_display_create();
  if (!display_) throw ErrnoError(info.Env(), "wl_display_create");
  logger_ = wl_display_add_protocol_logger(display_, OnMessage, this);
  wl_display_set_global_filter(display_, IsVisible, this);
}

wl_display* Server::Display(Info info) {
  if (!display_) throw Napi::Error::New(info.Env(), "the Wayland server is closed");
  return display_;
}

Napi::Value Server::Descriptor(Info info) {
  return Napi::Number::New(info.Env(), wl_event_loop_get_fd(wl_display_get_event_loop(Display(info))));
}

void Server::Dispatch(Info info) {
  turn_++;
  wl_event_loop_dispatch(wl_display_get_event_loop(Display(info)), 0);
}

Napi::Value Server::Filter(Info info) {
  return Share(info.Env(), std::make_shared<FdFilter>(FdFilter{[this] {
                 if (!display_) return true;
                 turn_++;
                 wl_event_loop_dispatch(EventLoop(), 0);
                 if (owes_handled_ || batch_.pressing() || std::exchange(ran_script_, false)) return false;
                 if (std::exchange(answered_, false)) wl_display_flush_clients(display_);
                 EndRun();
                 return !batch_.pressing();
               }}));
}

void Server::Flush(Info info) {
  DeliverLast();
  wl_display_flush_clients(Display(info));
  DeliverLast();
  EndRun();
}

// Arguments: the wl_surface, its picture, and the id under which the frame loop knows this server.
Napi::Value Server::ServeSurface(Info info) {
  const auto surface = std::make_shared<Surface>(static_cast<Owner&>(*this), Shared<Picture>(info[1]));
  loop_ = surface->picture().loop;
  id_ = info[2].As<Napi::Number>();
  if (Resource* entry = resources_.Find(info[0]))
    entry->surface = surface;
  else
    surface->Close();
  return Share(info.Env(), surface);
}

void Server::ServeBuffer(Info info) {
  Resource* entry = resources_.Find(info[0]);
  if (!entry) return;
  entry->buffer = Shared<Buffer>(info[1]);
  loop_ = entry->buffer->loop;
  entry->buffer->on_release = [this, resource = entry->resource] {
    wl_buffer_send_release(resource);
    FlushSoon();
  };
}

// Arguments: the interface, the opcode and the urgency.
void Server::SetUrgency(Info info) {
  const wl_interface& interface = interfaces_->At(info[0]);
  urgencies_[&MessageAt(interface.methods, interface.method_count, info[1])] =
      static_cast<Urgency>(info[2].As<Napi::Number>().Int32Value());
}

Napi::Value Server::AddGlobal(Info info) {
  wl_display* display = Display(info);
  const Handle handle =
      globals_.Add({this, &interfaces_->At(info[0]), info[1].As<Napi::Number>(), 0, nullptr});
  Global& entry = *globals_.Find(handle);
  entry.handle = handle;
  entry.global = wl_global_create(display, entry.interface, entry.interface->version, &entry, OnBind);
  if (!entry.global) throw ErrnoError(info.Env(), "wl_global_create");
  return Napi::Number::New(info.Env(), handle);
}

void Server::WithdrawGlobal(Info info) {
  if (const Global* entry = display_ ? globals_.Find(info[0]) : nullptr) wl_global_remove(entry->global);
}

void Server::DestroyGlobal(Info info) {
  const Global* entry = display_ ? globals_.Find(info[0]) : nullptr;
  if (!entry) return;
  wl_global_destroy(entry->global);
  globals_.Remove(Handle(entry->handle));
}

void Server::Admit(Info info) {
  Client* client = clients_.Find(info[0]);
  if (!client) return;
  int32_t* place = std::find(client->audiences, client->audiences + kMostAudiences, 0);
  if (place == client->audiences + kMostAudiences)
    throw Napi::Error::New(info.Env(), "the client belongs to too many audiences");
  *place = info[1].As<Napi::Number>();
}

Napi::Value Server::AddClient(Info info) {
  wl_client* created = wl_client_create(Display(info), info[0].As<Napi::Number>());
  if (!created) throw ErrnoError(info.Env(), "wl_client_create");
  auto counts = info[1].As<Napi::Int32Array>();
  const auto kept = std::make_shared<Napi::Reference<Napi::Int32Array>>(Napi::Persistent(counts));
  const auto intake = std::make_shared<Intake>(created, Shared<TimeShare>(info[2]));
  const Handle handle =
      clients_.Add({{{}, OnClientDestroyed}, created, this, 0, 0, {}, {}, {kept, counts.Data()}, intake});
  Client* client = clients_.Find(handle);
  client->handle = handle;
  wl_client_add_destroy_listener(created, &client->destroyed);
  return Napi::Number::New(info.Env(), handle);
}

Napi::Value Server::DescribeClient(Info info) {
  const Client* client = clients_.Find(info[0]);
  if (!client) return info.Env().Undefined();
  pid_t pid = 0;
  wl_client_get_credentials(client->client, &pid, nullptr, nullptr);
  auto description = Napi::Object::New(info.Env());
  description["pid"] = pid;
  description["fd"] = wl_client_get_fd(client->client);
  return description;
}

void Server::LogMessages(Info info) {
  if (const Client* client = clients_.Find(info[0]))
    LogClient(client->client, client->handle, info[1].As<Napi::Object>(), owes_handled_);
}

void Server::DestroyClient(Info info) {
  if (const Client* client = clients_.Find(info[0])) wl_client_destroy(client->client);
}

Napi::Value Server::CreateResource(Info info) {
  const Client* client = clients_.Find(info[0]);
  const int version = info[2].As<Napi::Number>();
  return Napi::Number::New(info.Env(),
                           client ? Adopt(client->client, &interfaces_->At(info[1]), version, 0) : 0);
}

void Server::DestroyResource(Info info) {
  if (const Resource* entry = resources_.Find(info[0])) wl_resource_destroy(entry->resource);
}

Napi::Value Server::ResourceId(Info info) {
  const Resource* entry = resources_.Find(info[0]);
  return Napi::Number::New(info.Env(), entry ? wl_resource_get_id(entry->resource) : 0);
}

void Server::Send(Info info) {
  const Resource* entry = resources_.Find(info[0]);
  if (!entry) return;
  const wl_message& message = MessageAt(entry->interface->events, entry->interface->event_count, info[1]);
  Arguments arguments(message, info, 2, [&](Handle handle) {
    const Resource* object = resources_.Find(handle);
    return object ? object->resource : nullptr;
  });
  if (!arguments.complete()) return;
  wl_resource_post_event_array(entry->resource, &message - entry->interface->events, arguments.values());
}

// Arguments: client, resource (the client's wl_display if there is none), code, text.
void Server::PostError(Info info) {
  const Client* client = clients_.Find(info[0]);
  if (!client) return;
  const Resource* entry = resources_.Find(info[1]);
  const std::string text = info[3].As<Napi::String>();
  wl_resource_post_error(entry ? entry->resource : wl_client_get_object(client->client, 1),
                         info[2].As<Napi::Number>().Uint32Value(), "%s", text.c_str());
}

void Server::Close() {
  if (!display_) return;
  batch_.Close();
  flusher_->server = nullptr;
  wl_display_destroy_clients(display_);
  wl_protocol_logger_destroy(logger_);
  wl_display_destroy(std::exchange(display_, nullptr));
}

void ExportSurface(Napi::Object exports) {
  Bind(exports, "setAttended", &Surface::SetAttended);
  Bind(exports, "pendingBuffer", &Surface::PendingBuffer);
  Bind(exports, "hold", &Surface::Hold);
  Bind(exports, "merge", &Surface::Merge);
  Bind(exports, "apply", &Surface::Apply);
  Bind(exports, "abandon", &Surface::Abandon);
  Bind(exports, "wantsFrame", &Surface::WantsFrame);
  Bind(exports, "setOutputs", &Surface::SetOutputs);
  Bind(exports, "setClock", &Surface::SetClock);
  Bind(exports, "setSpareBuffers", &Surface::SetSpareBuffers);
}

Napi::Function ServerClass(Napi::Env env) {
  // What libwayland would print about a client reaches JavaScript as that client's error instead.
  wl_log_set_handler_server([](const char*, va_list) {});
  return Server::Class(env);
}

}  // namespace mullion
