import { basename } from "node:path";
import type { View } from "../index.js";
import { describeFailure, note, withDescriptorRemedy } from "./report.js";
import type { Session } from "./session.js";

const SCRIPT = /\.(m?[jt]s|html?)$/;

/** --effect: covers a view with a scene that reads it. Input passes through to the view. */
export async function showEffect(session: Session, source: View, scene: string): Promise<void> {
  const { window } = source;
  const { transport, sandbox } = session.options;
  const cover = window.createView({ name: basename(scene), x: 0, y: 0 });
  cover.inputTransparent = true;
  window.on("resize", (size) => cover.closed || cover.setBounds(size));
  cover.on("pageerror", (error) => note(`${cover.name} threw: ${describeFailure(error)}`));
  cover.on("crash", ({ reason }) => {
    session.complain(
      withDescriptorRemedy(`the effect's web process ended, so the program is shown as it is: ${reason}`),
    );
    source.opacity = 1;
    void cover.close();
  });
  source.opacity = 0;
  const sources = { [SCRIPT.test(scene) ? "screen" : "iChannel0"]: source };
  await cover.load(scene, { sources, transport, sandbox, signal: session.signal });
}
