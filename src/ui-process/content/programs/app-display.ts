import { Budget } from "../../../budget.js";
import { Listeners } from "../../../listeners.js";
import { system } from "../../../system/system.js";
import type { Client } from "../../../wayland/server-client.js";
import type { Grant } from "../../compositor/mullion-view.js";
import type { OutputMode } from "../../compositor/output.js";
import { OutputLayout, type OutputWish } from "../../compositor/output-layout.js";
import type { Surface } from "../../compositor/surface.js";
import type { ShellClient } from "../../compositor/xdg-shell.js";
import type { Input } from "../../input/input.js";
import type { StageView } from "../../stage/stage-view.js";
import type { Placement, ViewContent, ViewState } from "../../stage/view-content.js";
import { ClaimedContent } from "../pages/claimed-content.js";
import type { AppLayout } from "./arrangement.js";
import { FrameAnswers, type Pinged } from "./frame-answers.js";
import { LastPicture } from "./last-picture.js";
import { programProtocolsOf } from "./program-protocols.js";
import { ViewAccess } from "./view-access.js";
import { ViewDesktop } from "./view-desktop.js";

/** Connections to one view's socket at a time. */
const MOST_CONNECTIONS = 128;

const X11_HINT = " (a program that speaks only X11 needs the option x11: true, or --x11)";

/** Whoever started the clients. */
export interface DisplayOwner {
  /** @param trouble Says why the clients may not be drawing, such as "has not connected". */
  explain(trouble: string): string;
  /** Ends their processes. */
  stop(): Promise<unknown>;
}

/** The content of a view that runs a program: the connections to its socket, and their windows. */
export class AppDisplay implements ViewContent {
  readonly kind = "program";
  readonly onChange = new Listeners();
  readonly onClient = new Listeners<[Client]>();
  readonly outputs: OutputLayout;
  readonly desktop: ViewDesktop;
  /** The surface, if any, that a client has put under its windows with the token of the view. */
  readonly claimed: ClaimedContent;
  readonly access: ViewAccess;
  /** Whether it has ever had a window with pixels. */
  hasDrawn = false;
  hasConnected = false;
  /** The X11 display, if the program has one. */
  x11: { readonly failure: string | undefined } | undefined;
  readonly #clients = new Map<Client, { readonly shell: Pinged; readonly answers: FrameAnswers }>();
  readonly #grant: Grant;
  readonly #budget: Budget;
  readonly #admit: ReturnType<typeof programProtocolsOf>;
  readonly #last: LastPicture | undefined;
  readonly #pretences = new Set<Partial<OutputMode>>();
  #stopFollowing: (() => void) | undefined;
  #lastFailure: string | undefined;

  constructor(
    private readonly view: StageView,
    input: Input,
    private readonly owner: DisplayOwner,
    options: {
      readonly layout: AppLayout;
      readonly keepLastFrame: boolean;
      readonly outputs?: readonly OutputWish[] | undefined;
      readonly budget?: Budget;
    },
  ) {
    const { compositor } = view.stage;
    this.#budget = options.budget ?? new Budget();
    this.#admit = programProtocolsOf(compositor, input.seat);
    this.#last = options.keepLastFrame ? new LastPicture() : undefined;
    this.outputs = new OutputLayout(compositor.server, view.state, options.outputs);
    this.desktop = new ViewDesktop(input, options.layout, this.outputs);
    this.access = new ViewAccess(this, this.desktop, view, input);
    this.#grant = view.stage.mullionViews.grant((client) => this.has(client));
    this.claimed = new ClaimedContent(this.#grant.issueClaim());
    this.claimed.configure(view.state);
    const changed = (): void => {
      this.hasDrawn ||= this.#hasPixels;
      this.#last?.update(() => this.#livePlacements());
      this.onChange.emit();
    };
    this.desktop.onChange.add(changed);
    this.claimed.onChange.add(changed);
  }

  get keyboardTarget(): Surface | undefined {
    return this.desktop.keyboardTarget ?? this.claimed.keyboardTarget;
  }

  /** Why a client is not drawing, as far as the compositor can tell. */
  get trouble(): string {
    if (this.x11?.failure) return `lost its X11 display: ${this.x11.failure}`;
    if (this.#lastFailure) return this.#lastFailure;
    if (!this.hasConnected)
      return `never connected to the Wayland display${this.x11 ? ", or to the X11 one" : X11_HINT}`;
    if (!this.hasDrawn) return "connected, but never committed a buffer to a window";
    if (!this.#hasPixels) return "has no window any more";
    const silent = [...this.#clients.values()].some(({ shell }) => shell.silent);
    return silent ? "is not answering pings" : "has drawn nothing new";
  }

  /** Whether any process behind its connections is running. */
  get isWorking(): boolean {
    return [...this.#clients.values()].some(({ shell }) => shell.isWorking());
  }

  has(client: Client): boolean {
    return this.#clients.has(client);
  }

  /** Serves a connected socket, and takes its descriptor. */
  connect(fd: number, pinged = (shell: ShellClient): Pinged => shell): Client | undefined {
    if (this.#clients.size >= MOST_CONNECTIONS) {
      system().close(fd);
      this.#lastFailure = `was refused a connection, since a view takes at most ${MOST_CONNECTIONS}`;
      return undefined;
    }
    const { view } = this;
    const { compositor } = view.stage;
    const client = compositor.addClient(fd, this.#budget, this.outputs);
    const shell = pinged(this.#admit(client, this.access));
    const surfaces = (): Surface[] => view.nodes.surfaces.filter((surface) => surface.client === client);
    this.#clients.set(client, { shell, answers: new FrameAnswers(shell, surfaces, view.onUpdate) });
    this.hasConnected = true;
    this.onClient.emit(client);
    this.#stopFollowing ??= compositor.server.onHandled.add(this.desktop.requestsHandled);
    client.onDisconnect.add(() => {
      this.#clients.delete(client);
      if (client.error) this.#lastFailure = `was disconnected for a protocol error (${client.error})`;
    });
    return client;
  }

  placements(): readonly Placement[] {
    const gone = !this.claimed.claim.surface && this.desktop.isEmpty;
    return gone && this.#last ? this.#last.placements : this.#livePlacements();
  }

  configure(state: ViewState): void {
    this.outputs.follow(Object.assign({ ...state }, ...this.#pretences));
    this.claimed.configure(state);
  }

  /** Tells the program of another size or scale than its view's, until the function that this returns is called. */
  pretend(pretence: Partial<OutputMode>): () => void {
    this.#pretences.add(pretence);
    this.configure(this.view.state);
    return () => {
      if (this.#pretences.delete(pretence)) this.configure(this.view.state);
    };
  }

  /** Tells the clients now, and not at the next repaint, where their windows are and what size they should have. */
  tellPlaces(): void {
    if (this.view.content === this) this.view.prepare();
    this.desktop.sendConfigures();
  }

  pressed(surface: Surface): void {
    this.desktop.pressed(surface);
  }

  setFocused(focused: boolean): void {
    this.desktop.setFocused(focused);
  }

  beforeStep(): void {
    this.desktop.sendConfigures();
    for (const { answers } of this.#clients.values()) answers.beforeStep();
  }

  async settle(givenUp: AbortSignal): Promise<void> {
    this.desktop.sendConfigures();
    const claimant = this.claimed.claim.surface?.client;
    await Promise.all(
      [...this.#clients].map(([client, { answers }]) =>
        (client === claimant ? this.claimed : answers).settle(givenUp),
      ),
    );
  }

  async awaitReading(givenUp: AbortSignal): Promise<void> {
    await Promise.all([...this.#clients.values()].map(({ answers }) => answers.awaitReading(givenUp)));
  }

  explain(): string {
    return this.owner.explain(this.trouble);
  }

  disconnectAll(): void {
    this.#grant.close();
    this.access.close();
    this.#stopFollowing?.();
    for (const client of this.#clients.keys()) client.disconnect();
    this.outputs.close();
  }

  /** The processes go first, or they would complain of a broken connection. */
  async close(): Promise<void> {
    this.claimed.claim.close();
    await this.owner.stop();
    this.disconnectAll();
    this.view.stage.compositor.server.flush();
    this.#last?.close();
  }

  get #hasPixels(): boolean {
    return !this.desktop.isEmpty || Boolean(this.claimed.claim.surface?.buffer);
  }

  #livePlacements(): readonly Placement[] {
    const windows = [...this.desktop.arrangement.placements(), ...this.access.placements];
    return this.claimed.claim.surface ? [...this.claimed.placements(), ...windows] : windows;
  }
}
