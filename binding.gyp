# One addon for each library, so that a process loads only the libraries it uses.
{
  'variables': {
    # Set by `npm run test:sanitize`.
    'sanitize%': 0,
  },
  'target_defaults': {
    'include_dirs': ['native'],
    # scripts/setup/native.js adds node-addon-api's headers.
    'cflags': ['-O2', '-Wall', '-Wextra', '-Wunused-parameter', '-fvisibility=hidden'],
    'cflags!': ['-O3', '-Wno-unused-parameter'],
    'cflags_cc!': ['-fno-exceptions'],
    'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
    # Signal handlers and driver threads outlive a worker thread that loaded the addon.
    'ldflags': ['-Wl,-z,nodelete'],
    'conditions': [
      ['sanitize==1', {
        'cflags': ['-g', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'],
        'ldflags': ['-fsanitize=address,undefined'],
      }],
    ],
  },
  'targets': [
    {
      'target_name': 'system',
      'sources': ['<!@(find native -path "native/system/*.cc")'],
    },
    {
      'target_name': 'wayland',
      'sources': ['<!@(find native -path "native/wayland/*.cc")'],
      'cflags': ['<!@(pkg-config --cflags wayland-server wayland-client)'],
      'libraries': ['<!@(pkg-config --libs wayland-server wayland-client)'],
    },
    {
      'target_name': 'frames',
      'sources': ['<!@(find native -path "native/frames/*.cc")'],
      # Before version 12, GCC does not vectorise at -O2.
      'cflags': ['-ftree-vectorize'],
    },
    {
      'target_name': 'pixels',
      'sources': ['<!@(find native -path "native/pixels/*.cc")'],
      # Square roots are done a vector at a time only if they need not set errno.
      'cflags': ['<!@(pkg-config --cflags pixman-1)', '-fno-math-errno'],
      'libraries': ['<!@(pkg-config --libs pixman-1)'],
    },
    {
      'target_name': 'gl',
      'sources': ['<!@(find native -path "native/gl/*.cc" -o -path "native/egl/*.cc")'],
      'cflags': ['<!@(pkg-config --cflags egl glesv2 gbm libdrm)'],
      'libraries': ['<!@(pkg-config --libs egl glesv2 gbm libdrm)'],
    },
    {
      'target_name': 'gles',
      'sources': ['<!@(find native -path "native/gles/*.cc" -o -path "native/egl/*.cc")'],
      'cflags': ['<!@(pkg-config --cflags egl glesv2 gbm libdrm wayland-egl pixman-1 xcb)'],
      'libraries': ['<!@(pkg-config --libs egl glesv2 gbm libdrm wayland-egl pixman-1 xcb)'],
    },
    {
      'target_name': 'x11',
      'sources': ['<!@(find native -path "native/x11/*.cc")'],
      'libraries': [
        '<!@(pkg-config --libs xcb xcb-shm xcb-xkb xcb-xfixes xcb-render xau xkbcommon xkbcommon-x11)',
      ],
    },
    {
      'target_name': 'cursor',
      'sources': ['native/cursor/addon.cc'],
      'libraries': ['<!@(pkg-config --libs xcursor)'],
    },
    {
      'target_name': 'keyboard',
      'sources': ['<!@(find native -path "native/keyboard/*.cc")'],
      'libraries': ['<!@(pkg-config --libs xkbcommon)'],
    },
    {
      'target_name': 'text',
      'sources': ['<!@(find native -path "native/text/*.cc")'],
      'cflags': ['<!@(pkg-config --cflags pangocairo)'],
      'libraries': ['<!@(pkg-config --libs pangocairo)'],
    },
    {
      'target_name': 'mullion-reaper',
      'type': 'executable',
      'sources': ['<!@(find native -path "native/reaper/*.cc")'],
    },
  ],
}
