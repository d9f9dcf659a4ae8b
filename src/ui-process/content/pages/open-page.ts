import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { WebProcessCore } from "../../processes/web-process-core.js";
import type { WebProcesses } from "../../processes/web-processes.js";
import type { StageView } from "../../stage/stage-view.js";
import { PageCore } from "./page-core.js";
import type { PageOptions } from "./page-options.js";

/** What it takes to load a scene, again and again. */
export interface HistoryEntry {
  readonly url: string;
  readonly options: PageOptions;
  /** A process to share with other pages. */
  readonly shared: WebProcessCore | undefined;
  /** The views that the page reads, by name. */
  readonly sources: ReadonlyMap<string, StageView>;
}

export interface Opening extends HistoryEntry {
  readonly givenUp: AbortSignal;
  /** Hears how far it has come, for the message of a timeout. */
  report(stage: () => string): void;
  /** The page has a process, and is about to load. */
  onPage(page: PageCore): void;
}

/** Runs a scene for a view as far as its first frame, without showing it. The view goes on as it was. */
export async function openPage(
  view: StageView,
  webProcesses: WebProcesses,
  { url, options, shared, sources, givenUp, report, onPage }: Opening,
): Promise<PageCore> {
  const path = fileURLToPath(url);
  const reading = sources.size > 0 ? await import("../sources/page-sources.js") : undefined;
  const web = await (shared && !(shared.endsWithPages && !shared.child.running)
    ? webProcesses.revive(shared)
    : webProcesses.take({ options: shared?.options ?? options, project: dirname(path), givenUp, report }));
  const page = new PageCore(web, url, () => view.window.tiling.settle(view));
  const close = (): void => view.closeAfter(page.close());
  const stopFollowing = view.onConfigure.add((state) => page.configure(state));
  page.configure(view.state);
  onPage(page);
  report(() => page.explain());
  givenUp.addEventListener("abort", close);
  try {
    givenUp.throwIfAborted();
    const { props = {}, strict = false } = options;
    web.compute.share(props);
    if (reading) new reading.PageSources(view, page, [...sources.values()]);
    const scene = pathToFileURL(web.child.broker?.allowScene(path) ?? path).href;
    const manualClock = view.stage.clock.kind === "manual";
    const { token } = page.claim;
    await page.whileOpen(
      web.request({
        kind: "load",
        page: page.id,
        token,
        url: scene,
        props,
        sources: [...sources.keys()],
        manualClock,
        strict,
      }),
    );
    await page.claim.commitsApplied(givenUp);
    givenUp.throwIfAborted();
    if (web.child.exit) throw web.child.exit.error;
    page.stage = undefined;
    return page;
  } catch (error) {
    await page.close();
    throw error;
  } finally {
    stopFollowing();
    givenUp.removeEventListener("abort", close);
  }
}
