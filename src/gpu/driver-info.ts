/** The limits of a driver, as GL reports them. */
export interface DeviceLimits {
  /** Pixels along one side of a texture. */
  readonly maxTextureSize: number;
  /** Pixels along one side of a renderbuffer. */
  readonly maxRenderbufferSize: number;
  /** Samples for each pixel of a multisampled target. */
  readonly maxSamples: number;
  /** Bytes in one uniform block. */
  readonly maxUniformBlockSize: number;
  /** Bytes in one storage block. */
  readonly maxStorageBlockSize: number;
  /** Binding points for storage buffers. */
  readonly maxStorageBufferBindings: number;
  /** Storage blocks in one kernel. */
  readonly maxComputeStorageBlocks: number;
  /** Bytes of `shared` variables in one kernel. */
  readonly maxComputeSharedMemorySize: number;
  /** Invocations in one workgroup. */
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
  /** GL's `VENDOR` string. */
  readonly vendor: string;
  /** GL's `RENDERER` string, which names the device. */
  readonly renderer: string;
  /** GL's `VERSION` string. */
  readonly version: string;
  /** 31 for GLES 3.1, and so on. */
  readonly glesVersion: number;
  /** GL's `SHADING_LANGUAGE_VERSION` string. */
  readonly shadingLanguageVersion: string;
  /** EGL's `EGL_VERSION` string. */
  readonly eglVersion: string;
  /** Whether the CPU does the rendering. */
  readonly software: boolean;
  /** Whether it keeps a shader from reaching outside its buffers. */
  readonly robustAccess: boolean;
  /** The largest textures, blocks and workgroups that it takes. */
  readonly limits: DeviceLimits;
}
