import type { StartMessage, TransportName } from "../../control.js";
import { messageOf } from "../../errors.js";
import type { Embedder } from "../embedder.js";
import { sendToUi } from "../ui-channel.js";
import { openDirect } from "./direct.js";
import { openReadback } from "./readback.js";
import type { Transport, TransportOpener } from "./transport.js";

const OPENERS: Readonly<Partial<Record<TransportName, TransportOpener>>> = {
  direct: openDirect,
  readback: openReadback,
};

/** Takes the first transport that passes its start-up check, and tells the UI process of each step. */
export async function chooseTransport(
  embedder: Embedder,
  { transports, device }: StartMessage,
): Promise<{ name: TransportName; transport: Transport } | undefined> {
  for (const name of transports) {
    sendToUi({ type: "checking", transport: name });
    try {
      const open = OPENERS[name];
      if (!open) throw new Error("this build does not have it");
      return { name, transport: await open({ embedder, device }) };
    } catch (error) {
      sendToUi({ type: "passed-over", transport: name, reason: messageOf(error) });
    }
  }
  return undefined;
}
