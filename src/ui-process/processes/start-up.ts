// Starts a web process, and again on the next transport if a start-up check brings it down.
import { type ErrorReport, TRANSPORT_NAMES, type TransportName } from "../../control.js";
import { SandboxError, SetupError, TransportError } from "../../errors.js";
import type { DriverInfo } from "../../gpu/driver-info.js";
import { system } from "../../system/system.js";
import type { Stage } from "../stage/stage.js";
import { chooseDevice } from "./device-choice.js";
import { launch } from "./launch.js";
import type { PassedOver, WebProcessOptions } from "./process-options.js";
import { errorFrom } from "./remote-error.js";
import { type Confinement, namespaceRemedy } from "./sandbox.js";
import { WebChild } from "./web-child.js";

export interface Started {
  readonly child: WebChild;
  readonly transport: TransportName;
  readonly driver: DriverInfo;
  readonly passedOver: readonly PassedOver[];
}

export interface StartUp {
  readonly options: WebProcessOptions;
  /** Folders whose packages a sandbox may import. */
  readonly projects: readonly string[];
  readonly refused: ReadonlySet<TransportName>;
  readonly reportsDraws: boolean;
  readonly givenUp: AbortSignal;
  /** Whether it is for one page, which may need no GL. */
  readonly forOnePage?: boolean;
  /** Hears how far it has come, for the message of a timeout. */
  report(stage: () => string): void;
}

/** No transport passed its check. */
export class NoTransportError extends TransportError {
  constructor(readonly passedOver: readonly PassedOver[]) {
    const [only, ...others] = passedOver;
    const list = passedOver.map(({ transport, reason }) => `\n  ${transport}: ${reason}`).join("");
    super(
      only && others.length === 0
        ? `The transport "${only.transport}" cannot be used: ${only.reason.replace(/\.$/, "")}. ` +
            "Leave the option out to get the best one that works."
        : `No buffer transport works here.${list}`,
    );
    this.name = "TransportError";
  }
}

export async function startUp(stage: Stage, start: StartUp): Promise<Started> {
  const passedOver: PassedOver[] = [];
  try {
    return await tryTransports(stage, start, passedOver);
  } catch (error) {
    const lacksGl = error instanceof NoTransportError || error instanceof SetupError;
    if (!lacksGl || !start.forOnePage || start.options.transport) throw error;
    return tryTransports(stage, start, passedOver, {
      message: error.message,
      code: error.code,
      stack: undefined,
    });
  }
}

async function tryTransports(
  stage: Stage,
  start: StartUp,
  passedOver: PassedOver[],
  withoutGl?: ErrorReport,
): Promise<Started> {
  const { options, projects, givenUp } = start;
  const { node, obstacle } = await chooseDevice(stage, options);
  const { sandbox } = options;
  const readable = typeof sandbox === "object" ? (sandbox.read ?? []) : [];
  const confinement = sandbox ? { readable, projects, node } : undefined;
  const wanted = withoutGl ? [] : options.transport ? [options.transport] : TRANSPORT_NAMES;
  for (const transport of wanted) {
    const refused = start.refused.has(transport) && "it was refused with faults.refuseTransport";
    const reason = refused || (transport === "dmabuf" && obstacle);
    if (reason) passedOver.push({ transport, reason });
  }
  for (;;) {
    const transports = wanted.filter((name) => !passedOver.some(({ transport }) => transport === name));
    if (transports.length === 0 && !withoutGl) throw new NoTransportError(passedOver);
    givenUp.throwIfAborted();
    const child = await spawn(stage, confinement);
    const close = (): void => void child.close();
    givenUp.addEventListener("abort", close);
    try {
      givenUp.throwIfAborted();
      child.send({
        type: "start",
        transports,
        device: node,
        sandboxed: child.sandboxed,
        reportsDraws: start.reportsDraws,
        wantsHostOrder: stage.passesThrough,
        withoutGl,
      });
      const ready = await handshake(child, transports, passedOver, start);
      givenUp.throwIfAborted();
      if (ready) return { ...ready, child, passedOver };
    } catch (error) {
      await child.close();
      throw error;
    } finally {
      givenUp.removeEventListener("abort", close);
    }
    await child.close();
  }
}

async function spawn(stage: Stage, confinement: Confinement | undefined): Promise<WebChild> {
  const [ours, theirs] = system().socketPair();
  try {
    const client = stage.compositor.addClient(ours);
    const launched = await launch(theirs, stage.env, confinement);
    const grant = stage.mullionViews.grant((other) => other === client);
    return new WebChild(launched, client, grant, confinement !== undefined);
  } finally {
    system().close(theirs);
  }
}

/** Undefined if this child is of no use, and `passedOver` then says why. */
function handshake(
  child: WebChild,
  transports: readonly TransportName[],
  passedOver: PassedOver[],
  { report }: StartUp,
): Promise<Pick<Started, "transport" | "driver"> | undefined> {
  let checking: TransportName | undefined;
  report(() => {
    const doing = checking ? `is checking the ${checking} transport` : "has not connected";
    const said = child.lastErrors && `; its last output was: ${child.lastErrors}`;
    return `web process ${child.pid} ${doing}${child.stopped ? " and is stopped" : ""}${said}`;
  });
  return new Promise((resolve, reject) => {
    const stop = child.onMessage.add((message) => {
      if (message.type === "checking") checking = message.transport;
      if (message.type === "failed") reject(errorFrom(message.error));
      if (message.type === "passed-over") {
        checking = undefined;
        passedOver.push({ transport: message.transport, reason: message.reason });
        if (message.transport === transports.at(-1)) resolve(undefined);
      }
      if (message.type !== "ready") return;
      checking = undefined;
      stop();
      resolve({ transport: message.transport, driver: message.driver });
    });
    child.onExit.add(({ crash, error }) => {
      if (crash && checking) {
        passedOver.push({
          transport: checking,
          reason: `the driver crashed in the start-up check (${crash.reason})`,
        });
        resolve(undefined);
      } else if (child.sandboxed && child.lastErrors.startsWith("bwrap:")) {
        reject(new SandboxError(`The sandbox cannot be made: ${child.lastErrors}\n${namespaceRemedy()}`));
      } else {
        reject(error);
      }
    });
  });
}
