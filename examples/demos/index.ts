/** What `mullion demo` offers. */
export const DEMOS = {
  windows: {
    about: "two windows of views from four web processes, one of them translucent",
    load: () => import("./windows.js"),
  },
  browser: {
    about: "tabs in two windows, a process each, that move between the windows",
    load: () => import("./browser.js"),
  },
  overview: {
    about: "nine live pages and programs that fly into a grid and back",
    load: () => import("./overview.js"),
  },
  particles: {
    about: "a galaxy that a compute shader steps and the pointer stirs",
    load: () => import("./particles.js"),
  },
  three: {
    about: "three.js, unmodified: shadows, instancing, bloom and OrbitControls",
    load: () => import("./three.js"),
  },
  cube: {
    about: "a three.js cube whose faces are live views, one of them a terminal to type in",
    load: () => import("./cube.js"),
  },
  wall: {
    about: "one scene spread over four windows",
    load: () => import("./wall.js"),
  },
};
