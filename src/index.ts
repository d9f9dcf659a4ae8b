// A project that uses Mullion need not name these in its tsconfig.json.
/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
export type { ArrayType, TypedArray } from "./compute/array-types.js";
export type { ConsoleLevel, TransportName } from "./control.js";
export {
  AbortError,
  ClosedError,
  DriverError,
  FileError,
  HostError,
  InvalidArgumentError,
  InvalidStateError,
  LimitError,
  MullionError,
  ProcessExitedError,
  SandboxError,
  SceneError,
  SetupError,
  ShaderError,
  SpawnError,
  TimeoutError,
  TransportError,
} from "./errors.js";
export type { Corner, Point, Rect, Size } from "./geometry.js";
export type { DeviceLimits, DriverInfo } from "./gpu/driver-info.js";
export type { GpuReport } from "./gpu/probe.js";
export type { App, AppWindow } from "./ui-process/app.js";
export type { AppLayout } from "./ui-process/apps/arrangement.js";
export type { ExitStatus } from "./ui-process/apps/program.js";
export type { RunOptions } from "./ui-process/apps/run-options.js";
export type { Clock, ClockKind } from "./ui-process/clock.js";
export { type DispatchOptions, Kernel, type KernelOptions } from "./ui-process/compute/kernel.js";
export { SharedBuffer } from "./ui-process/compute/shared-buffer.js";
export type { UniformValue } from "./ui-process/compute/uniform-values.js";
export type { Fault, Faults, FaultTarget, ResizeStormOptions } from "./ui-process/diagnostics/faults.js";
export type {
  BufferInfo,
  ClientInfo,
  Inspection,
  SurfaceInfo,
  ViewInfo,
} from "./ui-process/diagnostics/inspection.js";
export type {
  SharingChecker,
  SharingProblem,
  SharingProblemKind,
} from "./ui-process/diagnostics/sharing-checker.js";
export type { HostName } from "./ui-process/hosts/host.js";
export { Image, type Rgba } from "./ui-process/image.js";
export type { Clipboard } from "./ui-process/input/clipboard.js";
export type { KeyDownEvent, ViewPointerEvent } from "./ui-process/input/events.js";
export type { Keyboard } from "./ui-process/input/keyboard.js";
export type { Mouse, MouseButton, MouseButtonOptions, MouseMoveOptions } from "./ui-process/input/mouse.js";
export type { TouchOptions, Touchscreen } from "./ui-process/input/touchscreen.js";
export { type ConsoleMessage, Page, type PageEvents } from "./ui-process/page.js";
export type { LoadOptions, RestartPolicy } from "./ui-process/pages/load-options.js";
export type { RendererName } from "./ui-process/render/renderer.js";
export { describeSystem, type SystemReport, type Usability } from "./ui-process/system-report.js";
export { UIProcess, type UIProcessEvents, type UIProcessOptions } from "./ui-process/ui-process.js";
export { type Crash, View, type ViewEvents, type ViewOptions } from "./ui-process/view.js";
export {
  type PassedOver,
  WebProcess,
  type WebProcessEvents,
  type WebProcessOptions,
} from "./ui-process/web-process.js";
export { Window, type WindowEvents, type WindowOptions } from "./ui-process/window.js";
export type { WaitOptions } from "./wait.js";
export { Label, type LabelOptions, type LabelStyle } from "./widgets/label.js";
export { Overlay, type OverlayOptions } from "./widgets/overlay.js";
export { Tab, Tabs, type TabsEvents } from "./widgets/tabs.js";
