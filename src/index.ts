// A project that uses Mullion need not name these in its tsconfig.json.
/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
export type { ArrayType, TypedArray } from "./compute/array-types.js";
export type { StorageFormat } from "./compute/image-formats.js";
export type { StorageBlock, StorageImage } from "./compute/messages.js";
export type { ConsoleLevel, TransportName } from "./control.js";
export type { Crash } from "./crash.js";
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
export type { WidgetInfo } from "./ui-process/accessibility/finder.js";
export type { RoleOptions, TextMatch, TextOptions } from "./ui-process/accessibility/query.js";
export type { App, AppWindow } from "./ui-process/api/app.js";
export type { AppOutput, OutputChoice } from "./ui-process/api/app-outputs.js";
export type { Clipboard } from "./ui-process/api/clipboard.js";
export type { Fault, Faults, FaultTarget, ResizeStormOptions } from "./ui-process/api/faults.js";
export type { FrameImage, FrameStream, FrameStreamOptions } from "./ui-process/api/frame-stream.js";
export { Group, type GroupOptions } from "./ui-process/api/group.js";
export { Image, type Rgba } from "./ui-process/api/image.js";
export { type DispatchImage, type DispatchOptions, Kernel } from "./ui-process/api/kernel.js";
export type { Keyboard } from "./ui-process/api/keyboard.js";
export type { LoadOptions } from "./ui-process/api/load-options.js";
export {
  Locator,
  type LocatorScope,
  type WidgetSearch,
  type WidgetWaitOptions,
} from "./ui-process/api/locator.js";
export type { Mouse, MouseButton, MouseButtonOptions, MouseMoveOptions } from "./ui-process/api/mouse.js";
export { type ConsoleMessage, Page, type PageEvents } from "./ui-process/api/page.js";
export type { AnimationOptions, AnimationTarget, LookOptions } from "./ui-process/api/pose.js";
export type { Recording, RecordOptions } from "./ui-process/api/recording.js";
export { SharedBuffer } from "./ui-process/api/shared-buffer.js";
export { describeSystem, type SystemReport, type Usability } from "./ui-process/api/system-report.js";
export type { TouchOptions, Touchscreen } from "./ui-process/api/touchscreen.js";
export { UIProcess, type UIProcessEvents, type UIProcessOptions } from "./ui-process/api/ui-process.js";
export { View, type ViewOptions } from "./ui-process/api/view.js";
export type { ViewEvents } from "./ui-process/api/view-events.js";
export {
  WebProcess,
  type WebProcessEvents,
} from "./ui-process/api/web-process.js";
export { Window, type WindowEvents, type WindowOptions } from "./ui-process/api/window.js";
export { type WindowCloseOptions, WindowHandle, type WindowQuery } from "./ui-process/api/window-handle.js";
export type { KernelOptions } from "./ui-process/compute/kernel-core.js";
export type { UniformValue } from "./ui-process/compute/uniform-values.js";
export type { RestartPolicy } from "./ui-process/content/pages/page-options.js";
export type { AppLayout } from "./ui-process/content/programs/arrangement.js";
export type { ExitStatus, ProgramStreams } from "./ui-process/content/programs/program.js";
export type { OutputOptions, RunOptions } from "./ui-process/content/programs/run-options.js";
export type {
  BufferInfo,
  ClientInfo,
  Inspection,
  SurfaceInfo,
  ViewInfo,
} from "./ui-process/diagnostics/inspection.js";
export type { Perturbation } from "./ui-process/diagnostics/perturber.js";
export type { ProtocolMessage, ProtocolProblem } from "./ui-process/diagnostics/protocol-watch.js";
export type {
  SharingChecker,
  SharingProblem,
  SharingProblemKind,
} from "./ui-process/diagnostics/sharing-checker.js";
export type { StrictRule } from "./ui-process/diagnostics/strict-rules.js";
export type { HostName } from "./ui-process/hosts/host.js";
export type { PassedOver, WebProcessOptions } from "./ui-process/processes/process-options.js";
export type { RendererName } from "./ui-process/render/renderer.js";
export type { Clock, ClockKind } from "./ui-process/stage/clock.js";
export type { Easing } from "./ui-process/stage/easing.js";
export type { KeyDownEvent, ViewPointerEvent } from "./ui-process/stage/input-events.js";
export type { Shadow, Transform } from "./ui-process/stage/look.js";
export type { ContentKind } from "./ui-process/stage/view-content.js";
export type { WaitOptions } from "./wait.js";
export { Label, type LabelOptions, type LabelStyle } from "./widgets/label.js";
export { Overlay, type OverlayOptions } from "./widgets/overlay.js";
export { Tab, Tabs, type TabsEvents } from "./widgets/tabs.js";
