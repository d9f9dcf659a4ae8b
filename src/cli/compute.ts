import { type Command, InvalidArgumentError, Option } from "commander";
import { examples } from "./help.js";

export interface ComputeOptions {
  input?: string[];
  zeros?: string[];
  output?: string[];
  type?: string[];
  uniform?: string[];
  uniforms?: string;
  workgroups?: number[];
  invocations?: number[];
  device?: string;
  timeout?: number;
}

const NOTES = `
BLOCK is a storage block's name or binding. An --input or --zeros without it takes the first block that has
no buffer yet, inputs first; an --output without it, the only block that is not readonly.
Files are .json, .npy (NumPy), or .bin or .raw (little-endian bytes). Numbers are converted to the block's type.
With no --output, every block that is not readonly is printed as JSON.`;

export function addComputeCommand(program: Command): void {
  program
    .command("compute")
    .description("run a compute shader over data files, with no window")
    .argument("<kernel>", "a GLSL ES 3.10 compute shader")
    .option("-i, --input <[BLOCK=]FILE>", "fill a buffer from a file", collect)
    .option("-z, --zeros <[BLOCK=]SHAPE>", "a zero-filled buffer, such as 1024 or 64x64 elements", collect)
    .option("-o, --output <[BLOCK=]FILE>", "write a buffer afterwards; - is JSON on standard output", collect)
    .option(
      "-t, --type <BLOCK=TYPE>",
      "float32, [u]int32, [u]int16 or [u]int8 (default: the block's)",
      collect,
    )
    .option("-u, --uniform <NAME=VALUE>", "a number, true or false, a list such as 1,2,3, or JSON", collect)
    .option("--uniforms <file>", "a JSON object of uniforms, which --uniform overrides")
    .option("-w, --workgroups <X[,Y[,Z]]>", "how many workgroups to run", parseCounts)
    .addOption(
      new Option("-n, --invocations <X[,Y[,Z]]>", "or how many invocations, rounded up to whole workgroups")
        .argParser(parseCounts)
        .conflicts("workgroups"),
    )
    .option("--device <node>", 'the DRM node to compute on, or "software"')
    .option("--timeout <seconds>", "give up on a kernel that runs longer (default: never)", parseSeconds)
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples([
        ["mullion compute scale.comp -i data.json -u gain=2 -n 1000", "change one buffer and print it"],
        [
          "mullion compute product.comp -i A=a.npy -i B=b.npy -z C=64x32 -u size=64,16,32 -n 32,64 -o c.npy",
          "multiply two matrices from NumPy",
        ],
        [
          "mullion compute invert.comp -i 0=in.bin -t 0=uint8 -w 256 -o 0=out.npy",
          "bytes, packed four to a uint",
        ],
      ]),
    )
    .action(async (kernel: string, options: ComputeOptions) => {
      const { runCompute } = await import("./compute/run.js");
      await runCompute(kernel, options);
    });
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function parseCounts(text: string): number[] {
  if (/^[1-9]\d{0,14}([,x] ?[1-9]\d{0,14}){0,2}$/.test(text)) return text.split(/[,x]/).map(Number);
  throw new InvalidArgumentError("Give one to three whole numbers above zero, such as 256 or 32,32.");
}

function parseSeconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds above zero.");
}
