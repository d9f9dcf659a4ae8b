import { pipeline } from "node:stream/promises";
import { FileError, InvalidArgumentError } from "../../errors.js";
import { fileProblem } from "../../text-file.js";
import type { ComputeOptions } from "../compute.js";
import { isSameSlot, type KernelSlot, listSlots, parseAssignments } from "./assignments.js";
import { type BufferPlan, requireType } from "./buffer-plans.js";
import { type BufferContents, type DataFormat, encodeContents, isStream, outputFormat } from "./data-file.js";
import { encodeJson } from "./json.js";
import { type OutputFile, planOutput, writeOutputs } from "./output-files.js";
import { checkPictureShape } from "./pictures.js";

type ContentsByPlan = ReadonlyMap<BufferPlan, BufferContents>;

interface PlannedOutput {
  readonly plan: BufferPlan;
  readonly format: DataFormat;
}

export interface OutputPlan {
  /** Throws if the buffers, as they were filled, could not be written. */
  check(contents: ContentsByPlan): void;
  deliver(contents: ContentsByPlan): Promise<void>;
}

/** Checks every --output before the kernel runs, so that its results cannot be lost to a typo. */
export function planOutputs(
  options: ComputeOptions,
  slots: readonly KernelSlot[],
  plans: readonly BufferPlan[],
  inputs: readonly string[],
): OutputPlan {
  const writable = plans.filter(({ slot }) => !slot.readonly);
  if (!options.output) {
    writable.forEach(requireType);
    return { check() {}, deliver: (contents) => print(encodeByName(contents)) };
  }
  const printed: PlannedOutput[] = [];
  const files: (OutputFile & PlannedOutput)[] = [];
  for (const { written, slot, value } of parseAssignments("--output", options.output, slots)) {
    const [plan, another] = slot ? plans.filter((one) => isSameSlot(one.slot, slot)) : writable;
    if (!plan || another) {
      throw new InvalidArgumentError(
        `${written}: say which, as NAME=${value}. There are ${listSlots(slots)}.`,
      );
    }
    const format = outputFormat(value);
    if (format !== "raw") requireType(plan);
    if (!isStream(value)) files.push({ ...planOutput(value, inputs, files), plan, format });
    else if (process.stdout.isTTY && ["png", "npy", "raw"].includes(format))
      throw new InvalidArgumentError(
        `${written}: that is no text for a terminal. Redirect it, or name a file.`,
      );
    else printed.push({ plan, format });
  }
  return {
    check(contents) {
      for (const { plan, format } of [...files, ...printed]) {
        if (format === "png") checkPictureShape(contents.get(plan)?.shape ?? [], plan);
      }
    },
    async deliver(contents) {
      function* encode({ plan, format }: PlannedOutput): Generator<string | Uint8Array> {
        const result = contents.get(plan);
        if (result) yield* encodeContents(result, plan, format, options.decimal);
      }
      await writeOutputs(files.map((file) => ({ ...file, contents: encode(file) })));
      for (const output of printed) await print(encode(output));
    },
  };
}

function* encodeByName(contents: ContentsByPlan): Generator<string> {
  const writable = [...contents].filter(([{ slot }]) => !slot.readonly);
  yield "{";
  for (const [index, [{ slot }, { elements, shape }]] of writable.entries()) {
    yield `${index > 0 ? "," : ""}\n  "${slot.name}": `;
    yield* encodeJson(elements, shape);
  }
  yield "\n}\n";
}

async function print(contents: Iterable<string | Uint8Array>): Promise<void> {
  try {
    await pipeline(contents, process.stdout, { end: false });
  } catch (cause) {
    // A reader such as `head` has all that it wants.
    if (cause instanceof Error && "code" in cause && cause.code === "EPIPE") return;
    throw new FileError(`Cannot write to standard output: ${fileProblem(cause)}.`, { cause });
  }
}
