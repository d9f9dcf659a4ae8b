import { execa } from "execa";
import { expect, test } from "vitest";
import { describeGpus } from "../../../src/gpu/probe.js";
import { stageOf } from "../../support/cores.js";
import { startUI } from "../../support/ui.js";

test.each([
  [{ device: "software" }, /"software"/],
  [{ env: { LIBGL_ALWAYS_SOFTWARE: "true" } }, /LIBGL_ALWAYS_SOFTWARE/],
])("%j forces the software driver, and says so", async (options, reason) => {
  const { renderer } = stageOf(await startUI(options));
  expect(renderer).toMatchObject({ name: "software", dmabuf: undefined });
  expect(renderer.gpu).toEqual({ node: undefined, obstacle: expect.stringMatching(reason) });
});

test.each([
  ["/dev/dri/renderD999", "there is no such file"],
  ["/dev/null", "it is not a DRM node"],
])("the device %s is refused", async (device, reason) => {
  await expect(startUI({ device })).rejects.toMatchObject({
    code: "ERR_DRIVER",
    message: expect.stringMatching(`^The device ${device} cannot be used: ${reason}. Choose .*"software"`),
  });
  expect((await describeGpus(device)).at(-1)).toMatchObject({
    node: device,
    obstacles: { rendering: reason, dmabuf: reason },
  });
});

test("only the GLES renderer loads EGL into the UI process", async () => {
  const script = `
    import { readFileSync } from "node:fs";
    import { UIProcess } from "mullion";
    for (const renderer of ["auto", "gles"]) {
      const ui = await UIProcess.start({ host: "headless", device: "software", renderer });
      await (await ui.createWindow()).screenshot();
      console.log(ui.rendererName, readFileSync("/proc/self/maps", "utf8").includes("libEGL"));
      await ui.close();
    }`;
  const { stdout } = await execa(process.execPath, ["--input-type=module", "--eval", script]);
  expect(stdout).toBe("software false\ngles true");
});
