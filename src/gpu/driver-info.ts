export interface DeviceLimits {
  readonly maxTextureSize: number;
  readonly maxRenderbufferSize: number;
  readonly maxSamples: number;
  readonly maxUniformBlockSize: number;
  readonly maxStorageBlockSize: number;
  readonly maxStorageBufferBindings: number;
  readonly maxComputeStorageBlocks: number;
  readonly maxComputeSharedMemorySize: number;
  readonly maxComputeWorkgroupInvocations: number;
  /** For x, y and z. */
  readonly maxComputeWorkgroupSize: readonly number[];
  /** For x, y and z. */
  readonly maxComputeWorkgroupCount: readonly number[];
}

/** Plain data, fit to send to another process. */
export interface DriverInfo {
  /** The DRM node, if the device was opened on one. */
  readonly node: string | undefined;
  readonly vendor: string;
  readonly renderer: string;
  readonly version: string;
  /** 31 for GLES 3.1, and so on. */
  readonly glesVersion: number;
  readonly shadingLanguageVersion: string;
  readonly eglVersion: string;
  /** Whether the CPU does the rendering. */
  readonly software: boolean;
  readonly robustAccess: boolean;
  readonly limits: DeviceLimits;
}
