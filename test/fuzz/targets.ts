// Every parser of ours that reads what a user or a child wrote. Wayland's requests have random-requests.test.ts.
import { FILE_TARGETS } from "./file-targets.js";
import { MESSAGE_TARGETS } from "./message-targets.js";
import { SHADER_TARGETS } from "./shader-targets.js";

export const TARGETS = { ...SHADER_TARGETS, ...FILE_TARGETS, ...MESSAGE_TARGETS };
