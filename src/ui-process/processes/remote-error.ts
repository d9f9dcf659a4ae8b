import type { ErrorReport } from "../../control.js";
import {
  ClosedError,
  DriverError,
  FileError,
  InvalidArgumentError,
  InvalidStateError,
  LimitError,
  type MullionError,
  SceneError,
  SetupError,
  ShaderError,
  TransportError,
} from "../../errors.js";

const CLASSES: ReadonlyMap<string | undefined, new (message: string) => MullionError> = new Map(
  [
    ClosedError,
    DriverError,
    FileError,
    InvalidArgumentError,
    InvalidStateError,
    LimitError,
    SetupError,
    ShaderError,
    TransportError,
  ].map((type) => [new type("").code, type]),
);

/** Mullion's own errors keep their class. Anything else that a web process throws is a scene's. */
export function errorFrom({ message, stack, code }: ErrorReport): MullionError {
  const error = new (CLASSES.get(code) ?? SceneError)(message);
  if (stack !== undefined) error.stack = stack;
  return error;
}
