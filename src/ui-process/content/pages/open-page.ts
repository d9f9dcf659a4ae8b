import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Page } from "../../api/page.js";
import type { View } from "../../api/view.js";
import type { LoadOptions } from "./load-options.js";

export interface Opening {
  readonly url: string;
  readonly options: LoadOptions;
  readonly givenUp: AbortSignal;
  /** Hears how far it has come, for the message of a timeout. */
  report(stage: () => string): void;
  onSource(path: string): void;
}

/** Runs a scene for a view as far as its first frame, without showing it. The view goes on as it was. */
export async function openPage(
  view: View,
  { url, options, givenUp, report, onSource }: Opening,
): Promise<Page> {
  const { webProcesses, clock } = view.ui;
  const path = fileURLToPath(url);
  const shared = options.process;
  const web = await (shared && !(shared.endsWithPages && shared.closed)
    ? webProcesses.revive(shared)
    : webProcesses.take({ options: shared?.options ?? options, project: dirname(path), givenUp, report }));
  const page = new Page(view, web, url);
  const { content } = page;
  const close = (): void => view.closeAfter(content.close());
  const stopFollowing = view.pane.onConfigure.add((state) => content.configure(state));
  content.configure(view.pane.state);
  page.onSource.add(onSource);
  report(() => content.explain());
  givenUp.addEventListener("abort", close);
  try {
    givenUp.throwIfAborted();
    const { props = {}, strict = false } = options;
    web.compute.share(props);
    const scene = pathToFileURL(web.child.broker?.allowScene(path) ?? path).href;
    const manualClock = clock.kind === "manual";
    const { token } = content.claim;
    await page.whileOpen(
      web.request({ kind: "load", page: page.id, token, url: scene, props, manualClock, strict }),
    );
    await content.claim.commitsApplied(givenUp);
    givenUp.throwIfAborted();
    if (web.child.exit) throw web.child.exit.error;
    content.stage = undefined;
    return page;
  } catch (error) {
    await content.close();
    throw error;
  } finally {
    stopFollowing();
    givenUp.removeEventListener("abort", close);
  }
}
