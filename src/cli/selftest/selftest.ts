import { TRANSPORT_NAMES } from "../../control.js";
import { messageOf } from "../../errors.js";
import {
  DriverError,
  type RendererName,
  TransportError,
  type TransportName,
  UIProcess,
  type WebProcess,
} from "../../index.js";
import { print } from "../report.js";
import { CHECKS } from "./checks.js";
import { formatResults, type SelftestResult, tally } from "./results.js";

export interface SelftestOptions {
  json?: boolean;
  renderer?: RendererName;
  transport?: TransportName;
  device?: string;
}

const RENDERERS: readonly RendererName[] = ["software", "gles"];

export async function selftest(options: SelftestOptions): Promise<void> {
  const results: SelftestResult[] = [];
  for (const renderer of options.renderer ? [options.renderer] : RENDERERS) {
    results.push(...(await testRenderer(renderer, options)));
  }
  const counts = tally(results);
  // A machine on which nothing could run has not passed.
  const ok = counts.failed === 0 && counts.passed > 0;
  const report = options.json ? JSON.stringify({ ok, ...counts, results }, null, 2) : formatResults(results);
  print(`${report}\n`);
  if (!ok) process.exitCode = 1;
}

async function testRenderer(renderer: RendererName, options: SelftestOptions): Promise<SelftestResult[]> {
  const transports = options.transport ? [options.transport] : TRANSPORT_NAMES;
  let ui: UIProcess;
  try {
    ui = await UIProcess.start({ host: "headless", clock: "manual", renderer, device: options.device });
  } catch (error) {
    if (!(error instanceof DriverError)) throw error;
    return transports.flatMap((transport) => notRun(renderer, transport, error));
  }
  try {
    const results: SelftestResult[] = [];
    for (const transport of transports) results.push(...(await testTransport(ui, transport)));
    return results;
  } finally {
    await ui.close();
  }
}

async function testTransport(ui: UIProcess, transport: TransportName): Promise<SelftestResult[]> {
  const renderer = ui.rendererName;
  let web: WebProcess;
  try {
    web = await ui.spawnWebProcess({ transport });
  } catch (error) {
    return notRun(renderer, transport, error);
  }
  const results: SelftestResult[] = [];
  for (const [check, run] of Object.entries(CHECKS)) {
    try {
      await run({ ui, web });
      results.push({ renderer, transport, check, status: "pass" });
    } catch (error) {
      results.push({ renderer, transport, check, status: "fail", reason: messageOf(error) });
    }
    await Promise.all(ui.windows.map((window) => window.close()));
  }
  await web.close();
  return results;
}

/** What this machine cannot do is skipped. Anything else that stops a start is a failure. */
function notRun(renderer: RendererName, transport: TransportName, error: unknown): SelftestResult[] {
  const status = error instanceof TransportError || error instanceof DriverError ? "skip" : "fail";
  return Object.keys(CHECKS).map((check) => ({
    renderer,
    transport,
    check,
    status,
    reason: messageOf(error),
  }));
}
