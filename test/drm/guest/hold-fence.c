// Stands in for a GPU that is still drawing: puts a write fence on the dma-buf that is descriptor 3, says so,
// and signals the fence when standard input ends. The kernel signals it anyway after ten seconds.
//
//   hold-fence VGEM_NODE
#include <fcntl.h>
#include <libdrm/drm.h>
#include <stdio.h>
#include <sys/ioctl.h>

// Debian does not install vgem's header.
struct attach {
  __u32 handle, flags, fence, padding;
};
struct signal {
  __u32 fence, flags;
};
#define VGEM_ATTACH DRM_IOWR(DRM_COMMAND_BASE + 1, struct attach)
#define VGEM_SIGNAL DRM_IOW(DRM_COMMAND_BASE + 2, struct signal)
#define VGEM_WRITE 1

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const int node = open(argv[1], O_RDWR);
  struct drm_prime_handle prime = {.fd = 3};
  if (ioctl(node, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime)) return perror("import"), 1;
  struct attach attach = {.handle = prime.handle, .flags = VGEM_WRITE};
  if (ioctl(node, VGEM_ATTACH, &attach)) return perror("attach"), 1;
  puts("held");
  fflush(stdout);
  while (getchar() != EOF) continue;
  struct signal signal = {.fence = attach.fence};
  if (ioctl(node, VGEM_SIGNAL, &signal)) return perror("signal"), 1;
  return 0;
}
