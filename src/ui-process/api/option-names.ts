// The names of the options that several calls share, or that are too many to list at the call.
import type { Rect } from "../../geometry.js";
import type { OptionNames } from "../../unknown-options.js";
import { WAIT_NAMES, type WaitOptions } from "../../wait.js";
import type { RoleOptions } from "../accessibility/query.js";
import type { OutputOptions, RunOptions } from "../content/programs/run-options.js";
import type { WebProcessOptions } from "../processes/process-options.js";
import type { LoadOptions } from "./load-options.js";
import type { LookOptions } from "./pose.js";

export const RECT_NAMES: OptionNames<Rect> = { x: true, y: true, width: true, height: true };

export const LOOK_NAMES: OptionNames<LookOptions> = {
  opacity: true,
  transform: true,
  cornerRadius: true,
  shadow: true,
};

export const OUTPUT_NAMES: OptionNames<OutputOptions> = { width: true, height: true, scale: true };

export const PROCESS_NAMES: OptionNames<WebProcessOptions & WaitOptions> = {
  transport: true,
  device: true,
  sandbox: true,
  unresponsiveAfter: true,
  ...WAIT_NAMES,
};

export const LOAD_NAMES: OptionNames<LoadOptions> = {
  props: true,
  sources: true,
  process: true,
  watch: true,
  restart: true,
  strict: true,
  ...PROCESS_NAMES,
};

export const RUN_NAMES: OptionNames<RunOptions> = {
  env: true,
  cwd: true,
  stdio: true,
  descriptors: true,
  layout: true,
  outputs: true,
  x11: true,
  keepLastFrame: true,
  accessibility: true,
  strict: true,
  perturb: true,
  seed: true,
  history: true,
  prepare: true,
  ...WAIT_NAMES,
};

export const ROLE_NAMES: OptionNames<RoleOptions> = {
  name: true,
  exact: true,
  checked: true,
  disabled: true,
  expanded: true,
  pressed: true,
  selected: true,
};
