import { join } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../src/system/addons.js";

/** Rows of a table: each decoder's time for a frame, and how many times that of a `memcpy` it is. */
export async function measureDecoding(work: string): Promise<string[][]> {
  const program = join(work, "decoding");
  const flags = ["-O2", "-std=gnu++17", "-Wall", "-Wextra", "-Inative"];
  await execa("c++", [...flags, "bench/decoding.cc", "-o", program], { cwd: packageRoot, stderr: "inherit" });
  const rows: [name: string, ...times: number[]][] = JSON.parse((await execa(program)).stdout);
  const [, ...copyTimes] = rows[0] ?? [];
  return rows.map(([name, ...times]) => [
    name,
    ...times.flatMap((time, index) => [
      `${time.toFixed(2)} ms`,
      (time / (copyTimes[index] ?? NaN)).toFixed(2),
    ]),
  ]);
}
