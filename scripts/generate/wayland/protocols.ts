// The protocols that the binding covers. Each is cut off at the version that Mullion implements, so a
// newer distribution generates the same messages. Everything in protocol/ is added whole.

export interface ProtocolSource {
  /** The pkg-config module whose data folder holds the file. */
  readonly module: "wayland-scanner" | "wayland-protocols";
  readonly file: string;
  /** One version for the whole file, or a version for each interface to take. */
  readonly version: number | Readonly<Record<string, number>>;
}

const extension = (file: string, version: number): ProtocolSource => ({
  module: "wayland-protocols",
  file,
  version,
});

export const PROTOCOLS: readonly ProtocolSource[] = [
  {
    module: "wayland-scanner",
    file: "wayland.xml",
    version: {
      wl_display: 1,
      wl_registry: 1,
      wl_callback: 1,
      wl_compositor: 5,
      wl_surface: 5,
      wl_region: 1,
      wl_subcompositor: 1,
      wl_subsurface: 1,
      wl_shm: 1,
      wl_shm_pool: 1,
      wl_buffer: 1,
      wl_output: 4,
      wl_seat: 8,
      wl_pointer: 8,
      wl_keyboard: 8,
      wl_touch: 8,
      wl_data_device_manager: 3,
      wl_data_device: 3,
      wl_data_source: 3,
      wl_data_offer: 3,
    },
  },
  extension("stable/xdg-shell/xdg-shell.xml", 5),
  extension("stable/viewporter/viewporter.xml", 1),
  extension("stable/presentation-time/presentation-time.xml", 1),
  extension("staging/fractional-scale/fractional-scale-v1.xml", 1),
  extension("staging/single-pixel-buffer/single-pixel-buffer-v1.xml", 1),
  extension("unstable/xdg-decoration/xdg-decoration-unstable-v1.xml", 1),
  extension("unstable/xdg-output/xdg-output-unstable-v1.xml", 3),
  extension("unstable/linux-dmabuf/linux-dmabuf-unstable-v1.xml", 4),
  extension("unstable/relative-pointer/relative-pointer-unstable-v1.xml", 1),
  extension("unstable/pointer-constraints/pointer-constraints-unstable-v1.xml", 1),
  extension("unstable/primary-selection/primary-selection-unstable-v1.xml", 1),
  extension("unstable/text-input/text-input-unstable-v3.xml", 1),
  extension("unstable/idle-inhibit/idle-inhibit-unstable-v1.xml", 1),
  extension("unstable/xdg-foreign/xdg-foreign-unstable-v1.xml", 1),
  extension("unstable/xdg-foreign/xdg-foreign-unstable-v2.xml", 1),
  extension("staging/xdg-activation/xdg-activation-v1.xml", 1),
];
