import type { DriverInfo } from "./driver-info.js";

/** The year and the quarter of a Mesa driver: 24.2 for Mesa 24.2.8. Undefined for any other driver. */
export function mesaRelease({ version }: Pick<DriverInfo, "version">): number | undefined {
  const release = /\bMesa (\d+\.\d)\b/.exec(version)?.[1];
  return release === undefined ? undefined : Number(release);
}
