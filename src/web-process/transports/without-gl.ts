// Where no driver works, a page can still draw in 2D: its pixels are copied into shared memory.
import type { ErrorReport } from "../../control.js";
import { SetupError, TransportError } from "../../errors.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import type { Transport } from "./transport.js";

const NO_DRIVER: DriverInfo = {
  node: undefined,
  vendor: "",
  renderer: "none",
  version: "",
  glesVersion: 0,
  shadingLanguageVersion: "",
  eglVersion: "",
  software: true,
  robustAccess: false,
  limits: {
    maxTextureSize: 0,
    maxRenderbufferSize: 0,
    maxSamples: 0,
    maxUniformBlockSize: 0,
    maxStorageBlockSize: 0,
    maxStorageBufferBindings: 0,
    maxComputeStorageBlocks: 0,
    maxComputeSharedMemorySize: 0,
    maxComputeWorkgroupInvocations: 0,
    maxComputeWorkgroupSize: [0, 0, 0],
    maxComputeWorkgroupCount: [0, 0, 0],
  },
};

/** Whatever needs GL gets the error that the start-up checks ended with. */
export function openWithoutGl({ message, code }: ErrorReport): {
  name: "readback";
  transport: Transport;
  driver: DriverInfo;
} {
  const refuse = (): never => {
    throw code === "ERR_SETUP" ? new SetupError(message) : new TransportError(message);
  };
  const transport = {
    get device() {
      return refuse();
    },
    createTarget: refuse,
  };
  return { name: "readback", transport, driver: NO_DRIVER };
}
