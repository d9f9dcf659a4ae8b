// Pages and kernels under the habits of real drivers.
import { chmodSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/system/addons.js";
import { GREEN, RED, SOLID, writeFiles, writeScene } from "../support/scenes.js";
import { startOnStandIn, withDevices } from "./stand-in.js";

/** Loads a scene, and tells what drew it and what came of that. */
async function show({ view }, scene, options) {
  const { driver, transport, passedOver } = (await view.load(scene, options)).process;
  const reasons = Object.fromEntries(passedOver.map(({ transport, reason }) => [transport, reason]));
  return { driver, transport, reasons, pixel: (await view.screenshot()).pixel(0, 0) };
}

test("Mesa 24.2 is never given memory to import", async () => {
  const { run } = await startOnStandIn("mesa-24.2");
  expect(await run(show, SOLID)).toMatchObject({
    transport: "readback",
    reasons: { direct: "Mesa 24.2 corrupts its heap when it imports memory" },
    pixel: RED,
  });
});

test("on WSL the GPU is found, and the software device is still llvmpipe", async () => {
  const { run } = await startOnStandIn("d3d12", { within: withDevices("/dev/dxg") });
  expect(await run(show, SOLID)).toMatchObject({
    driver: { node: "/dev/dxg", renderer: "D3D12 (stand-in)", software: false },
    transport: "readback",
    reasons: { dmabuf: "WSL's GPU has no DRM node" },
    pixel: RED,
  });
  expect(await run(show, SOLID, { device: "software" })).toMatchObject({
    driver: { software: true },
    transport: "direct",
  });
  expect(await run(({ ui, warnings }) => [ui.rendererName, ...warnings])).toEqual(["software"]);
});

test("a GPU without robust access draws pages, but not sandboxed ones", async () => {
  const { run } = await startOnStandIn("d3d12 not-robust", { within: withDevices("/dev/dxg") });
  expect(await run(show, SOLID)).toMatchObject({
    driver: { node: "/dev/dxg", robustAccess: false },
    pixel: RED,
  });
  expect(await run(show, SOLID, { sandbox: true })).toMatchObject({
    driver: { software: true, robustAccess: true },
    reasons: { dmabuf: "/dev/dxg lacks robust buffer access, which the sandbox needs" },
    pixel: RED,
  });
});

test("after a reset a page loses its context and gets it back, and a kernel fails", async () => {
  const { run, resetGpu } = await startOnStandIn("");
  const scene = writeScene(`fill(255, 0, 0);
    const event = (type) => new Promise((resolve) => page.canvas.addEventListener(type, resolve));
    page.canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    return {
      async drawTwice() {
        const [lost, restored] = [event("webglcontextlost"), event("webglcontextrestored")];
        fill(0, 0, 255);
        await lost;
        await restored;
        fill(0, 255, 0);
      },
    };`);
  const source = "layout(local_size_x = 1) in; buffer Data { uint count; }; void main() { count++; }";
  await run(
    async (kept, scene, source) => {
      kept.page = await kept.view.load(scene);
      const kernel = await kept.page.process.createKernel(source);
      kept.dispatch = () => kernel.dispatch({ workgroups: 1, buffers: [new Uint32Array(1)] });
      await kept.dispatch();
    },
    scene,
    source,
  );
  resetGpu();
  const nextPixel = async ({ view, page }) => {
    await Promise.all([view.nextFrame(), page.call("drawTwice")]);
    return (await view.screenshot()).pixel(0, 0);
  };
  expect(await run(nextPixel)).toEqual(GREEN);
  await expect(run(({ dispatch }) => dispatch())).rejects.toThrow("The GPU was reset");
});

test("a sandbox on a GPU has NVIDIA's devices for graphics, and one on llvmpipe has none", async () => {
  const script = `
    import { execFileSync } from "node:child_process";
    import { confine } from "./src/ui-process/processes/sandbox.ts";
    const list = [process.execPath, "--print", "fs.readdirSync('/dev').filter((name) => /nvidia|gpu/.test(name)).join()"];
    for (const node of ["/dev/gpu", undefined]) {
      const [file, ...args] = confine({ command: list, env: {} }, { readable: [], projects: [], node }).command;
      execFileSync(file, args, { stdio: "inherit" });
    }`;
  const [file, ...args] = withDevices(
    "/dev/gpu",
    "/dev/nvidia0",
    "/dev/nvidiactl",
    "/dev/nvidia-modeset",
    "/dev/nvidia-uvm",
  );
  const node = [process.execPath, "--import", "tsx", "--input-type=module", "--eval", script];
  const { stdout } = await execa(file, [...args, ...node], { cwd: packageRoot });
  expect(stdout).toBe("gpu,nvidia-modeset,nvidia0,nvidiactl\n");
});

test("where AppArmor forbids user namespaces, the error gives the profile that allows them", async () => {
  const bwrap = writeFiles({
    bwrap: "#!/bin/sh\necho 'bwrap: setting up uid map: Permission denied' >&2\nexit 1\n",
    on: "1\n",
  });
  chmodSync(bwrap, 0o755);
  const setting = [
    "--ro-bind",
    join(dirname(bwrap), "on"),
    "/proc/sys/kernel/apparmor_restrict_unprivileged_userns",
  ];
  const within = [
    ...withDevices(),
    "--tmpfs",
    "/proc/sys/kernel",
    ...setting,
    "--setenv",
    "PATH",
    dirname(bwrap),
  ];
  const { run } = await startOnStandIn("", { within });
  await expect(run(show, SOLID, { sandbox: true })).rejects.toThrow(
    /Permission denied\n.*AppArmor.*\n.*profile bwrap .*userns,/,
  );
});
