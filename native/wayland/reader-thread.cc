#include "wayland/reader-thread.h"

#include <poll.h>
#include <sys/eventfd.h>

#include <cerrno>
#include <system_error>

namespace mullion {
namespace {

Fd NewEventFd() {
  Fd fd(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
  if (!fd) throw std::system_error(errno, std::generic_category(), "eventfd");
  return fd;
}

}  // namespace

ReaderThread::ReaderThread(wl_display* display)
    : display_(display), news_(NewEventFd()), stop_(NewEventFd()), thread_(&ReaderThread::Run, this) {}

ReaderThread::~ReaderThread() {
  eventfd_write(stop_.get(), 1);
  thread_.join();
}

void ReaderThread::ClearNews() {
  eventfd_t count;
  eventfd_read(news_.get(), &count);
}

void ReaderThread::Run() {
  // Nothing is ever on this queue, so the thread need not wait for the main one to empty its own.
  wl_event_queue* queue = wl_display_create_queue(display_);
  while (ReadOnce(queue)) {
  }
  wl_event_queue_destroy(queue);
  eventfd_write(news_.get(), 1);
}

bool ReaderThread::ReadOnce(wl_event_queue* queue) {
  // This handles the display's own events. A protocol error would otherwise be lost in the hang-up after it.
  if (wl_display_dispatch_queue_pending(display_, queue) < 0) return false;
  if (wl_display_prepare_read_queue(display_, queue) < 0) return false;
  // From here on nobody reads without us, so this tells of all that was read before.
  eventfd_write(news_.get(), 1);
  pollfd watched[] = {{wl_display_get_fd(display_), POLLIN, 0}, {stop_.get(), POLLIN, 0}};
  while (poll(watched, 2, -1) < 0 && errno == EINTR) {
  }
  if (watched[0].revents && !watched[1].revents) return wl_display_read_events(display_) == 0;
  wl_display_cancel_read(display_);
  return false;
}

}  // namespace mullion
