import { closeSync, openSync } from "node:fs";
import { lacksDescriptors } from "../errors.js";

/** A failure is examined after what failed has been closed, so the limit may be this far off again. */
const FEW = 32;

/**
 * Adds the likely cause to the text of a failure, if this process can open only a few more descriptors. Some
 * failures hide it: the kernel drops a descriptor that the receiver has no room for, Node takes a package that
 * it cannot open for a missing one, and a child that inherits a low limit just fails.
 */
export function suspectDescriptors(failure: string): string {
  if (lacksDescriptors(failure)) return failure;
  const opened: number[] = [];
  try {
    while (opened.length < FEW) opened.push(openSync("/dev/null", "r"));
    return failure;
  } catch (error) {
    return lacksDescriptors(error) ? `${failure}, probably because of too many open files` : failure;
  } finally {
    for (const fd of opened) closeSync(fd);
  }
}
