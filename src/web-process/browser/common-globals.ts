// The globals that both a page and a worker have.
import { lazyPackage } from "../../lazy-package.js";
import { contextClass2d } from "../canvas/context-2d.js";
import { FontFace } from "../canvas/fonts.js";
import { OffscreenCanvas } from "../canvas/offscreen-canvas.js";
import { skia } from "../canvas/skia.js";
import { named } from "../webgl/handles.js";
import { installWebGLGlobals } from "../webgl/index.js";
import { installFetch } from "./fetch.js";
import { FileReader } from "./file-reader.js";
import { createImageBitmap, ImageBitmap, ImageData } from "./images.js";
import { ProgressEvent } from "./progress.js";
import { XMLHttpRequest } from "./xml-http-request.js";

const os = lazyPackage<typeof import("node:os")>("node:os");

/** Defines globals that are worked out when they are read. A scene may still bring a shim of its own. */
export function defineComputed(globals: Readonly<Record<string, () => unknown>>): void {
  for (const [name, get] of Object.entries(globals)) {
    const set = (value: unknown): unknown =>
      Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
    Object.defineProperty(globalThis, name, { configurable: true, get, set });
  }
}

/** Libraries tell an image from a canvas by what `Object.prototype.toString` says. A class keeps its last name. */
export function defineClasses(classes: Readonly<Record<string, { prototype: object }>>): void {
  for (const [name, type] of Object.entries(classes)) Reflect.set(globalThis, name, named(name, type));
}

export function installCommonGlobals(): void {
  installFetch();
  installWebGLGlobals();
  defineComputed({
    CanvasRenderingContext2D: contextClass2d,
    OffscreenCanvasRenderingContext2D: contextClass2d,
    CanvasGradient: () =>
      skia().createCanvas(1, 1).getContext("2d").createLinearGradient(0, 0, 1, 1).constructor,
    CanvasPattern: () =>
      skia().createCanvas(1, 1).getContext("2d").createPattern(new (skia().ImageData)(1, 1), "")?.constructor,
    Path2D: () => skia().Path2D,
    DOMMatrix: () => skia().DOMMatrix,
    DOMPoint: () => skia().DOMPoint,
    DOMRect: () => skia().DOMRect,
  });
  Object.assign(globalThis, { self: globalThis, createImageBitmap });
  defineClasses({
    OffscreenCanvas,
    ImageData,
    ImageBitmap,
    FontFace,
    FileReader,
    XMLHttpRequest,
    ProgressEvent,
  });
  installNavigator();
  // Bundlers set this, and packages that find `process` look at it before they take their way for Node.
  Object.assign(process, { browser: true });
}

function installNavigator(): void {
  const members = Object.getOwnPropertyDescriptors({
    userAgent: "Mullion",
    appVersion: "Mullion",
    vendor: "",
    platform: "Linux",
    language: "en-US",
    languages: ["en-US"],
    maxTouchPoints: 0,
    get hardwareConcurrency() {
      return os().availableParallelism();
    },
  });
  // Node has had one of its own since version 21.
  if (!globalThis.navigator) Object.assign(globalThis, { navigator: {} });
  for (const [name, member] of Object.entries(members))
    if (!(name in navigator)) Object.defineProperty(navigator, name, member);
}
