// The module that WLCS loads. It passes each call, as a line of text, to the UI process in run.ts, and
// waits for the answer, so every effect of a call is in place when the call returns.
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>
#include <wayland-client.h>
#include <wlcs/display_server.h>
#include <wlcs/pointer.h>
#include <wlcs/touch.h>

#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <string>
#include <vector>

namespace {

constexpr int kControl = 3;

[[noreturn]] void Fail(const char* what) {
  std::perror(what);
  std::exit(2);
}

template <typename... Numbers>
std::string Call(const char* name, Numbers... numbers) {
  std::ostringstream line;
  line << name;
  ((line << ' ' << numbers), ...);
  if (dprintf(kControl, "%s\n", line.str().c_str()) < 0) Fail("writing to the UI process");
  std::string answer;
  for (char next = 0; next != '\n'; answer += next) {
    if (read(kControl, &next, 1) != 1) Fail("reading from the UI process");
  }
  answer.pop_back();
  return answer;
}

// The UI process knows each connection by its descriptor here.
int CreateClientSocket(WlcsDisplayServer*) {
  const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  sockaddr_un address = {};
  address.sun_family = AF_UNIX;
  Call("socket").copy(address.sun_path, sizeof address.sun_path - 1);
  if (connect(fd, reinterpret_cast<sockaddr*>(&address), sizeof address) < 0) Fail("connect");
  Call("connected", fd);
  return fd;
}

void PositionWindow(WlcsDisplayServer*, wl_display* client, wl_surface* surface, int x, int y) {
  Call("position", wl_display_get_fd(client), wl_proxy_get_id(reinterpret_cast<wl_proxy*>(surface)), x, y);
}

WlcsPointer* CreatePointer(WlcsDisplayServer*) {
  return new WlcsPointer{
      WLCS_POINTER_VERSION,
      [](WlcsPointer*, wl_fixed_t x, wl_fixed_t y) { Call("moveTo", x / 256.0, y / 256.0); },
      [](WlcsPointer*, wl_fixed_t x, wl_fixed_t y) { Call("moveBy", x / 256.0, y / 256.0); },
      [](WlcsPointer*, int button) { Call("buttonUp", button); },
      [](WlcsPointer*, int button) { Call("buttonDown", button); },
      [](WlcsPointer* pointer) { delete pointer; },
  };
}

struct Finger : WlcsTouch {
  int id;
};

int IdOf(WlcsTouch* touch) { return static_cast<Finger*>(touch)->id; }

// The header says wl_fixed_t, but WLCS passes whole pixels.
WlcsTouch* CreateTouch(WlcsDisplayServer*) {
  static int next_id = 0;
  const WlcsTouch touch = {
      WLCS_TOUCH_VERSION,
      [](WlcsTouch* self, wl_fixed_t x, wl_fixed_t y) { Call("touchDown", IdOf(self), x, y); },
      [](WlcsTouch* self, wl_fixed_t x, wl_fixed_t y) { Call("touchMove", IdOf(self), x, y); },
      [](WlcsTouch* self) { Call("touchUp", IdOf(self)); },
      [](WlcsTouch* self) { delete static_cast<Finger*>(self); },
  };
  return new Finger{touch, next_id++};
}

// What WLCS should test is read from the compositor's own registry, so it cannot leave a protocol out.
const WlcsIntegrationDescriptor* Describe(const WlcsDisplayServer*) {
  static std::vector<WlcsExtensionDescriptor> extensions;
  if (extensions.empty()) {
    static const wl_registry_listener listener = {
        [](void*, wl_registry*, uint32_t, const char* name, uint32_t version) {
          extensions.push_back({(new std::string(name))->c_str(), version});
        },
        [](void*, wl_registry*, uint32_t) {},
    };
    wl_display* display = wl_display_connect_to_fd(CreateClientSocket(nullptr));
    wl_registry* registry = wl_display_get_registry(display);
    wl_registry_add_listener(registry, &listener, nullptr);
    if (wl_display_roundtrip(display) < 0) Fail("listing the globals");
    wl_registry_destroy(registry);
    wl_display_disconnect(display);
  }
  static const WlcsIntegrationDescriptor descriptor = {WLCS_INTEGRATION_DESCRIPTOR_VERSION, extensions.size(),
                                                       extensions.data()};
  return &descriptor;
}

WlcsDisplayServer* CreateServer(int, const char**) {
  Call("create");
  auto* server = new WlcsDisplayServer{};
  server->version = 2;
  server->start = [](WlcsDisplayServer*) {};
  server->stop = [](WlcsDisplayServer*) {};
  server->create_client_socket = CreateClientSocket;
  server->position_window_absolute = PositionWindow;
  server->create_pointer = CreatePointer;
  server->create_touch = CreateTouch;
  server->get_descriptor = Describe;
  return server;
}

void DestroyServer(WlcsDisplayServer* server) {
  Call("destroy");
  delete server;
}

}  // namespace

extern "C" const WlcsServerIntegration wlcs_server_integration = {1, CreateServer, DestroyServer};
