import type { TransportName } from "../../control.js";

/** How a web process is started. */
export interface WebProcessOptions {
  /** By default the first that passes its start-up check. Forcing one that cannot work is an error. */
  transport?: TransportName | undefined;
  /** The DRM node to render on, or "software". By default that of the UI process. */
  device?: string | undefined;
  /** Runs it under bubblewrap, with no network. `read` names more files and folders that it may read. */
  sandbox?: boolean | { read?: readonly string[] | undefined } | undefined;
  /** Milliseconds without an answer before it is reported as `unresponsive`. 5000 by default. */
  unresponsiveAfter?: number | undefined;
}

/** A transport that a web process tried before the one that it uses. */
export interface PassedOver {
  /** The transport that was tried. */
  readonly transport: TransportName;
  /** Why it cannot be used. */
  readonly reason: string;
}
