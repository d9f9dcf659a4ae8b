import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

/** Emulation is tens of times slower than the machine. */
export const SLOW = { timeout: 150_000 };

/** A program that was compiled for the guest. */
export const tool = (name: string) => fileURLToPath(new URL(name, import.meta.url));

const cleanUps: (() => unknown)[] = [];

/** Stands in for vitest's, which is too slow to load here, so that test/support serves the guest too. */
export function onTestFinished(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

/** Reports what `look` returns, for the test outside the guest to judge. The first argument selects checks. */
export async function check(name: string, look: () => Promise<unknown>) {
  if (!new RegExp(process.argv[2] ?? "").test(name)) return;
  console.error(`guest: ${name} (at ${Math.round(process.uptime())} s)`);
  const outcome = await look().then(
    (seen) => ({ seen }),
    (error) => ({ error: error.stack }),
  );
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  if ("error" in outcome) console.error(outcome.error);
  console.log(JSON.stringify({ check: name, ...outcome }));
}

/** What `look` gives once it gives `wanted`, or its last answer if it never does. */
export async function settled(look: () => number, wanted: number) {
  for (let tries = 0; tries < 300 && look() !== wanted; tries++) await setTimeout(100);
  return look();
}

/** The dma-bufs and DRM nodes that a process has open or mapped. */
export function heldBy(pid: number | "self") {
  const targets = readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return [];
    }
  });
  const maps = readFileSync(`/proc/${pid}/maps`, "utf8").split("\n");
  return {
    dmabufs: targets.filter((target) => target.includes("dmabuf")).length,
    nodes: targets.filter((target) => target.startsWith("/dev/dri/")).length,
    mappings: maps.filter((line) => /\/dmabuf|\/dev\/dri\//.test(line)).length,
  };
}

/** Every dma-buf that exists in the machine, whoever holds it. It needs debugfs. */
export function dmabufsInKernel() {
  return Number(/Total (\d+) objects/.exec(readFileSync("/sys/kernel/debug/dma_buf/bufinfo", "utf8"))?.[1]);
}
