import { type Command, InvalidArgumentError, Option } from "commander";
import type { DecimalMark } from "./compute/csv-cells.js";
import { examples } from "./help.js";
import { parseCount } from "./option-values.js";

export interface ComputeOptions {
  input?: string[];
  zeros?: string[];
  output?: string[];
  type?: string[];
  uniform?: string[];
  uniforms?: string;
  workgroups?: number[];
  invocations?: number[];
  iterations?: number;
  swap?: string[];
  counter?: string;
  columns?: string[];
  decimal?: DecimalMark;
  skipRows?: number;
  device?: string;
  timeout?: number;
}

const NOTES = `
NAME is the name or the binding of a storage block or an image2D. An --input or --zeros without it takes the
first that is still free, inputs first; an --output without it, the only one that is not readonly.
Files are .json, .csv, .tsv, .png, .npy (NumPy), or .bin or .raw (little-endian bytes). A FILE of - is standard
input or output, and csv:-, png:- and so on give its format. With no --output, all that the kernel can write is
printed as JSON. An image that is written and not filled starts empty, at the size of the first that is.`;

export function addComputeCommand(program: Command): void {
  program
    .command("compute")
    .description("run a compute shader over data files, with no window")
    .argument("<kernel>", "a GLSL ES 3.10 compute shader, or - for standard input")
    .option("-i, --input <[NAME=]FILE>", "fill a block or an image from a file", collect)
    .option("-z, --zeros <[NAME=]SHAPE>", "or with zeros: 1024, 64x64, or the NAME of one as large", collect)
    .option("-o, --output <[NAME=]FILE>", "write one afterwards", collect)
    .option(
      "-t, --type <BLOCK=TYPE>",
      "float32, [u]int32, [u]int16 or [u]int8 (default: the block's)",
      collect,
    )
    .option("-u, --uniform <NAME=VALUE>", "a number, true or false, a list such as 1,2,3, or JSON", collect)
    .option("--uniforms <file>", "a JSON object of uniforms, which --uniform overrides")
    .option("-w, --workgroups <X[,Y[,Z]]>", "how many workgroups to run", parseCounts)
    .addOption(
      new Option(
        "-n, --invocations <X[,Y[,Z]]>",
        "or how many invocations, rounded up (default: one for each pixel)",
      )
        .argParser(parseCounts)
        .conflicts("workgroups"),
    )
    .option("--iterations <count>", "run the kernel this many times", parseCount)
    .option("--swap <NAME,NAME>", "exchange two blocks or images between iterations", collect)
    .option("--counter <uniform>", "set this uniform to the number of the iteration, from 0")
    .option("--columns <[NAME=]LIST>", "the columns of a CSV file to read, by heading or number", collect)
    .addOption(new Option("--decimal <mark>", "the decimal mark of CSV files").choices([".", ","]))
    .option("--skip-rows <count>", "ignore the first lines of CSV files", parseCount)
    .option("--device <node>", 'the DRM node to compute on, or "software"')
    .option(
      "--timeout <seconds>",
      "give up if compiling and running take longer (default: never)",
      parseSeconds,
    )
    .addHelpText("after", NOTES)
    .addHelpText(
      "after",
      examples([
        ["mullion compute scale.comp -i data.json -u gain=2 -n 1000", "change one buffer and print it"],
        ["mullion compute blur.comp -i photo.jpg -u radius=8 -o blurred.png", "filter a picture"],
        [
          "mullion compute life.comp -i glider.csv --iterations 40 --swap now,next -o csv:-",
          "feed results back",
        ],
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
