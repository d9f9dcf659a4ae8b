// Has the system's ffmpeg encode a recording.
import { resolve } from "node:path";
import type { ResultPromise } from "execa";
import { FileError, messageOf, SetupError } from "../../errors.js";
import type { Size } from "../../geometry.js";
import type { RgbaPixels } from "../../png.js";
import type { VideoWriter } from "./video-writer.js";
import { writeAll } from "./write-all.js";

interface Encoding {
  /** Each with its options, the best first. Distributions leave different ones out. */
  readonly encoders: Readonly<Record<string, string>>;
  readonly options: string;
}

/** Players want even sides, and guess the colours' matrix unless they are told. */
const VIDEO =
  "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p " +
  "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -g 120";
const VPX = "-deadline realtime -cpu-used 6 -lag-in-frames 0";

/** Each writes as it goes and holds few frames back, so its file plays even if ffmpeg itself is killed. */
const ENCODINGS = {
  mp4: {
    encoders: {
      libx264: "-preset veryfast -tune zerolatency -crf 18",
      libopenh264: "-b:v 8M",
      mpeg4: "-q:v 2",
    },
    options: `${VIDEO} -movflags frag_keyframe+empty_moov+default_base_moof -frag_duration 500000`,
  },
  webm: {
    encoders: { "libvpx-vp9": `${VPX} -row-mt 1 -crf 24 -b:v 0`, libvpx: `${VPX} -crf 8 -b:v 8M` },
    options: `${VIDEO} -cluster_time_limit 500`,
  },
  gif: {
    encoders: { gif: "" },
    // One palette for the whole recording would keep every frame in memory until its end.
    options:
      "-vf split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer:bayer_scale=4",
  },
} satisfies Record<string, Encoding>;

/** IVF is the simplest container that gives each frame a time. */
const INPUT = "-v error -y -probesize 32 -fpsprobesize 0 -f ivf -c:v rawvideo -threads 1 -i pipe:0";
const PROBE_MS = 20_000;
const MOST_SAID = 2000;

type Encoder = ResultPromise<{ buffer: false; reject: false; stdout: "ignore" }>;

export class FfmpegWriter implements VideoWriter {
  #said = "";
  #started = false;

  static async create(
    path: string,
    format: keyof typeof ENCODINGS,
    rate: number,
    env: NodeJS.ProcessEnv,
  ): Promise<FfmpegWriter> {
    const options = `${INPUT} ${await outputOptions(format, env)} -flush_packets 1 -f ${format}`;
    const { execa } = await import("execa");
    // Detached, it gets no Ctrl-C meant for us. If we are killed its input ends, and it finishes the file.
    const child = execa("ffmpeg", [...options.split(/ +/), `file:${resolve(path)}`], {
      ...{ env, extendEnv: false, detached: true, cleanup: false },
      ...{ buffer: false, reject: false, stdout: "ignore" },
    });
    return new FfmpegWriter(child, path, rate);
  }

  private constructor(
    private readonly child: Encoder,
    private readonly path: string,
    private readonly rate: number,
  ) {
    child.stderr.on("data", (text) => {
      this.#said = `${this.#said}${text}`.slice(0, MOST_SAID);
    });
  }

  async add(picture: RgbaPixels, frame: number): Promise<void> {
    const head = Buffer.alloc(12);
    head.writeUInt32LE(picture.data.length);
    head.writeUInt32LE(frame, 4);
    const parts = [...(this.#started ? [] : [fileHeader(picture, this.rate)]), head, picture.data];
    this.#started = true;
    try {
      await Promise.all(parts.map((part) => writeAll(this.child.stdin, part)));
    } catch {
      throw await this.#failure();
    }
  }

  async finish(): Promise<void> {
    this.child.stdin.end();
    // Some versions exit with 0 after a write that failed.
    if ((await this.child).failed || /^error writing|^av_interleaved_write/im.test(this.#said))
      throw await this.#failure();
  }

  abort(): void {
    this.child.kill("SIGKILL");
    this.child.stdin.destroy();
  }

  async #failure(): Promise<FileError> {
    const { signal, exitCode, cause } = await this.child;
    const end = signal ? `was killed by ${signal}` : exitCode === undefined ? messageOf(cause) : "failed";
    return new FileError(`Cannot write the recording to ${this.path}: ffmpeg ${end}.\n${this.#said}`.trim());
  }
}

async function outputOptions(format: keyof typeof ENCODINGS, env: NodeJS.ProcessEnv): Promise<string> {
  const { execa } = await import("execa");
  const probe = await execa("ffmpeg", ["-encoders"], {
    ...{ env, extendEnv: false, reject: false, cleanup: false, stdin: "ignore" },
    ...{ timeout: PROBE_MS, killSignal: "SIGKILL", maxBuffer: 2 ** 20 },
  });
  const refuse = (problem: string): SetupError =>
    new SetupError(
      `Recording to .${format} needs ffmpeg, ${problem}. ` +
        "Install the package ffmpeg, or record to .png or .y4m, which need nothing.",
    );
  if (probe.failed)
    throw refuse(
      probe.code === "ENOENT" ? "which is not on PATH" : `which does not run (${probe.shortMessage})`,
    );
  const { encoders, options }: Encoding = ENCODINGS[format];
  const encoder = Object.keys(encoders).find((name) => probe.stdout.includes(` ${name} `));
  if (!encoder) throw refuse(`with the encoder ${Object.keys(encoders).join(" or ")}`);
  const keepTimes = /version n?([0-4]\.|5\.0)/.test(probe.stderr) ? "-vsync" : "-fps_mode";
  return `${keepTimes} passthrough -c:v ${encoder} ${encoders[encoder]} ${options}`;
}

function fileHeader({ width, height }: Size, rate: number): Buffer {
  const bytes = Buffer.alloc(32);
  bytes.write("DKIF\0\0\x20\0RGBA", "latin1");
  bytes.writeUInt16LE(width, 12);
  bytes.writeUInt16LE(height, 14);
  bytes.writeUInt32LE(rate, 16);
  bytes.writeUInt32LE(1, 20);
  return bytes;
}
