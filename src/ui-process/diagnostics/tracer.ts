// Follows each frame from its draw to its presentation, for the `trace` option.
import { readFileSync } from "node:fs";
import type { FileError } from "../../errors.js";
import { stopAll } from "../../listeners.js";
import { perObject } from "../../per-object.js";
import { system } from "../../system/system.js";
import type { Surface } from "../compositor/surface.js";
import type { Runtime } from "../content/runtime.js";
import type { PageDraw } from "../processes/web-process-core.js";
import type { StageWindow } from "../stage/stage-window.js";
import { followSurfaces, pidOf, surfacesIn } from "./clients.js";
import { type Slice, TraceFile, type Track } from "./trace-file.js";

const STAGES = ["draw", "commit", "composite", "present"] as const;
/** A page reports a draw on another channel than its commit, so a frame's stages arrive in any order. */
const OPEN_FRAMES = 32;
/** Track numbers start above every thread id, which viewers would take for a process's own. */
const FIRST_TRACK = 2 ** 22 + 1;

type Journey = Partial<Record<(typeof STAGES)[number], Slice>>;

interface SurfaceTracks {
  /** In the client's process. */
  readonly draws: Track;
  /** In ours. */
  readonly commits: Track;
}

interface SurfaceTrace {
  /** By frame number, oldest first. */
  readonly journeys: Map<number, Journey>;
  tracks?: SurfaceTracks;
  /** Whether it has been presented, before which its view is not known. */
  shown?: boolean;
  /** When the commit that has yet to take effect was requested, if it has had to wait. */
  requested?: number | undefined;
  committed: number;
}

export class Tracer {
  readonly #surfaces = new Map<Surface, SurfaceTrace>();
  #nextTrack = FIRST_TRACK;
  #composeStart = 0;

  /** Traces until the UI process closes, whose `close` then waits for the file. On failure it closes it. */
  static async start(runtime: Runtime, path: string, onError: (error: FileError) => void): Promise<void> {
    try {
      new Tracer(runtime, await TraceFile.create(path), onError);
    } catch (error) {
      await runtime.stage.close();
      throw error;
    }
  }

  private constructor(
    private readonly runtime: Runtime,
    private readonly file: TraceFile,
    onError: (error: FileError) => void,
  ) {
    file.nameProcess(process.pid, "UI process");
    const { stage } = runtime;
    const stop = stopAll([
      followSurfaces(runtime, (surface) => this.#follow(surface)),
      runtime.webProcesses.onDraw.add((draw) => this.#drawn(draw)),
      stage.onCompose.add(() => {
        this.#composeStart = system().monotonicTime();
      }),
      stage.onComposed.add((window) => this.#composed(window)),
    ]);
    stage.onClose.add(() => {
      stop();
      stage.closeAfter(file.close().catch(onError));
    });
  }

  #follow(surface: Surface): () => void {
    const trace: SurfaceTrace = { journeys: new Map(), committed: surface.picture.counts.committed };
    this.#surfaces.set(surface, trace);
    const listening = [
      surface.onCommit.add(() => {
        trace.requested = system().monotonicTime();
      }),
      surface.picture.onUpdate.add(() => this.#committed(surface, trace)),
    ];
    return () => {
      for (const stop of listening) stop();
      this.#surfaces.delete(surface);
      for (const journey of trace.journeys.values()) this.#link(journey);
    };
  }

  #drawn({ surface, frame, start, end }: PageDraw): void {
    const trace = this.#surfaces.get(surface);
    if (!trace) return;
    const slice = { track: this.#tracksOf(surface, trace).draws, start, end };
    this.file.slice("draw", slice, { frame });
    this.#journey(trace, frame).draw = slice;
  }

  #committed(surface: Surface, trace: SurfaceTrace): void {
    const { buffer, counts, lastDamage: damage } = surface.picture;
    const end = system().monotonicTime();
    const [frame, start] = [counts.committed, trace.requested ?? end];
    trace.requested = undefined;
    if (!buffer || frame === trace.committed) return;
    trace.committed = frame;
    const slice = { track: this.#tracksOf(surface, trace).commits, start, end };
    const { width, height } = buffer;
    const damagedPixels = damage.reduce((sum, rect) => sum + rect.width * rect.height, 0);
    const pid = pidOf(this.runtime, surface.client);
    this.file.slice("commit", slice, { frame, pid, width, height, damagedPixels });
    this.#journey(trace, frame).commit = slice;
  }

  #composed(window: StageWindow): void {
    const end = system().monotonicTime();
    const composite = { track: this.#trackOf(window), start: this.#composeStart, end };
    this.file.slice("composite", composite, {
      renderer: window.stage.renderer.name,
      host: window.stage.host.name,
    });
    for (const view of window.views) {
      for (const surface of view.visible ? surfacesIn(view) : []) {
        const trace = this.#surfaces.get(surface);
        const frame = surface.picture.counts.committed;
        const journey = trace?.journeys.get(frame);
        if (!trace?.tracks || !journey?.commit || journey.present) continue;
        if (!trace.shown)
          this.#name(surface, trace.tracks, `${view.name}: wl_surface@${surface.resource.id}`);
        trace.shown = true;
        const now = system().monotonicTime();
        journey.composite = composite;
        journey.present = { track: journey.commit.track, start: now, end: now };
        const latencyMs = Number((now - journey.commit.start).toFixed(3));
        this.file.slice("present", journey.present, { frame, view: view.name, latencyMs });
      }
    }
  }

  #journey({ journeys }: SurfaceTrace, frame: number): Journey {
    const journey = journeys.get(frame) ?? {};
    journeys.set(frame, journey);
    for (const [number, oldest] of journeys) {
      if (journeys.size <= OPEN_FRAMES) break;
      journeys.delete(number);
      this.#link(oldest);
    }
    return journey;
  }

  #link(journey: Journey): void {
    this.file.flow(STAGES.flatMap((stage) => journey[stage] ?? []));
  }

  #tracksOf(surface: Surface, trace: SurfaceTrace): SurfaceTracks {
    if (trace.tracks) return trace.tracks;
    trace.tracks = {
      draws: { pid: pidOf(this.runtime, surface.client), tid: this.#nextTrack++ },
      commits: { pid: process.pid, tid: this.#nextTrack++ },
    };
    this.#name(surface, trace.tracks, `wl_surface@${surface.resource.id}`);
    return trace.tracks;
  }

  /** A later name replaces an earlier one. */
  #name({ client }: Surface, { draws, commits }: SurfaceTracks, name: string): void {
    const web = this.runtime.webProcesses.byClient.get(client);
    const owner = web ? `web process (${web.transport})` : commandOf(draws.pid);
    this.file.nameTrack(commits, `${name} of ${owner} ${draws.pid}`);
    if (!web) return;
    this.file.nameProcess(draws.pid, owner);
    this.file.nameTrack(draws, name);
  }

  readonly #trackOf = perObject((window: StageWindow): Track => {
    const track = { pid: process.pid, tid: this.#nextTrack++ };
    this.file.nameTrack(track, `window "${window.title}"`);
    return track;
  });
}

function commandOf(pid: number): string {
  try {
    return readFileSync(`/proc/${pid}/comm`, "utf8").trim();
  } catch {
    return "process";
  }
}
