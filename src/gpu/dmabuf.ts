import type { Size } from "../geometry.js";

/** Rows one after the other, which the processor can read. */
export const LINEAR_MODIFIER = 0n;
/** DRM_FORMAT_MOD_INVALID: the layout is the driver's own choice, and travels with the buffer. */
export const IMPLICIT_MODIFIER = 0x00ff_ffff_ffff_ffffn;

/** All that a driver needs to import a dma-buf. */
export interface DmabufLayout extends Size {
  readonly fourcc: number;
  readonly modifier: bigint;
  readonly planes: readonly { readonly fd: number; readonly offset: number; readonly stride: number }[];
}

/** Wayland carries a modifier as two words. */
export function splitModifier(modifier: bigint): [high: number, low: number] {
  return [Number(modifier >> 32n), Number(modifier & 0xffff_ffffn)];
}

export function joinModifier(high: number, low: number): bigint {
  return (BigInt(high) << 32n) | BigInt(low);
}

/** The modifiers under which a device's buffers are linear. A software driver makes no other kind. */
export function mappableModifiers(softwareDriver: boolean): bigint[] {
  return softwareDriver ? [LINEAR_MODIFIER, IMPLICIT_MODIFIER] : [LINEAR_MODIFIER];
}
