import { execa } from "execa";

/** Decodes a file, or the bytes of one, with ffmpeg. Gives its size, its seconds and each frame's first pixel. */
export async function decodeVideo(file) {
  const [name, input] = typeof file === "string" ? [`file:${file}`, undefined] : ["-", file];
  const options = "-fps_mode passthrough -vf showinfo,format=rgb24,crop=1:1:0:0 -f rawvideo -".split(" ");
  const run = await execa("ffmpeg", ["-i", name, ...options], {
    input,
    encoding: "buffer",
    stripFinalNewline: false,
  });
  const log = Buffer.from(run.stderr).toString();
  const times = [...log.matchAll(/pts_time:(\S+)/g)].map(([, time]) => Number(time));
  const colors = times.map((_, index) => [...run.stdout.subarray(3 * index, 3 * index + 3)]);
  return { size: / s:(\d+x\d+)/.exec(log)[1], times, colors };
}
