import { pipeline } from "node:stream/promises";
import { FileError, InvalidArgumentError } from "../../errors.js";
import { fileProblem } from "../../text-file.js";
import { listBlocks, parseAssignments } from "./assignments.js";
import { type BufferPlan, requireType } from "./buffers.js";
import { encodeResult, type Format, outputFormat, type Result } from "./data-file.js";
import { encodeJson } from "./json.js";
import { type OutputFile, planOutput, writeOutputs } from "./output-files.js";

type Results = ReadonlyMap<BufferPlan, Result>;

/** Checks every --output before the kernel runs, so that its results cannot be lost to a typo. */
export function planOutputs(
  texts: readonly string[] | undefined,
  plans: readonly BufferPlan[],
  inputs: readonly string[],
): (results: Results) => Promise<void> {
  const blocks = plans.map(({ block }) => block);
  const writable = plans.filter(({ block }) => !block.readonly);
  if (!texts) {
    writable.forEach(requireType);
    return (results) => print(encodeByName(results));
  }
  const printed: BufferPlan[] = [];
  const files: (OutputFile & { plan: BufferPlan; format: Format })[] = [];
  for (const { written, block, value } of parseAssignments("--output", texts, blocks)) {
    const [plan, another] = block ? plans.filter((one) => one.block === block) : writable;
    if (!plan || another) {
      throw new InvalidArgumentError(
        `${written}: say which block, as BLOCK=${value}. There are ${listBlocks(blocks)}.`,
      );
    }
    const format = value === "-" ? "json" : outputFormat(value);
    if (format !== "raw") requireType(plan);
    if (value === "-") printed.push(plan);
    else files.push({ ...planOutput(value, inputs, files), plan, format });
  }
  return async (results) => {
    function* encode(plan: BufferPlan, format: Format): Generator<string | Uint8Array> {
      const result = results.get(plan);
      if (result) yield* encodeResult(result, format);
    }
    await writeOutputs(files.map((file) => ({ ...file, contents: encode(file.plan, file.format) })));
    for (const plan of printed) await print(encode(plan, "json"));
  };
}

function* encodeByName(results: Results): Generator<string> {
  const writable = [...results].filter(([{ block }]) => !block.readonly);
  yield "{";
  for (const [index, [{ block }, { elements, shape }]] of writable.entries()) {
    yield `${index > 0 ? "," : ""}\n  "${block.name}": `;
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
