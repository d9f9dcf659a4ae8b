import type { StartMessage, TransportName } from "../../control.js";
import { messageOf, SetupError } from "../../errors.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import type { Embedder } from "../embedder.js";
import { sendToUi } from "../ui-channel.js";
import { openDirect } from "./direct.js";
import { openReadback } from "./readback.js";
import type { Transport, TransportOpener } from "./transport.js";

const OPENERS: Readonly<Record<TransportName, TransportOpener>> = {
  dmabuf: async (options) => (await import("./dmabuf.js")).openDmabuf(options),
  direct: openDirect,
  readback: openReadback,
};

/** Takes the first transport that passes its start-up check, and tells the UI process of each step. */
export async function chooseTransport(
  embedder: Embedder,
  { transports, device, wantsHostOrder, withoutGl }: StartMessage,
): Promise<{ name: TransportName; transport: Transport; driver: DriverInfo } | undefined> {
  if (withoutGl) return (await import("./without-gl.js")).openWithoutGl(withoutGl);
  for (const name of transports) {
    sendToUi({ type: "checking", transport: name });
    try {
      const transport = await OPENERS[name]({ embedder, device, wantsHostOrder });
      return { name, transport, driver: transport.device.info };
    } catch (error) {
      // The other transports would lack the same library.
      if (error instanceof SetupError) throw error;
      sendToUi({ type: "passed-over", transport: name, reason: messageOf(error) });
    }
  }
  return undefined;
}
