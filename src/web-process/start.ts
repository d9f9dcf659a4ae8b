// Connects a web process to the UI process, and chooses its transport.
import { writeSync } from "node:fs";
import { FROM_UI_FD, type StartMessage, TO_UI_FD, WAYLAND_FD } from "../control.js";
import { system } from "../system/system.js";
import { reportUncaughtErrors } from "./browser/console.js";
import { installBrowserGlobals } from "./browser/globals.js";
import { Embedder } from "./embedder.js";
import { reportOf } from "./error-report.js";
import { askForHiddenFiles } from "./scenes/scene-files.js";
import { Service } from "./service.js";
import { chooseTransport } from "./transports/index.js";
import { listenToUi, sendToUi } from "./ui-channel.js";

let service: Service | undefined;

async function start(options: StartMessage): Promise<void> {
  if (options.sandboxed) askForHiddenFiles();
  const embedder = await Embedder.connect();
  embedder.connection.onLost.add(({ message }) => {
    writeSync(2, `The Wayland connection was lost: ${message}\n`);
    process.exit(1);
  });
  const chosen = await chooseTransport(embedder, options);
  if (!chosen) return;
  installBrowserGlobals();
  reportUncaughtErrors();
  service = new Service(
    embedder,
    chosen.transport,
    chosen.name,
    options.reportsDraws,
    options.wantsHostOrder,
    chosen.driver.node,
  );
  sendToUi({ type: "ready", transport: chosen.name, driver: chosen.driver });
}

// If the parent has died already, the end of the control channel says so.
system().dieWithParent();
for (const fd of [WAYLAND_FD, FROM_UI_FD, TO_UI_FD]) system().setCloseOnExec(fd);
listenToUi((message) => {
  if (message.type !== "start") service?.handle(message);
  else start(message).catch((error) => sendToUi({ type: "failed", error: reportOf(error) }));
});
