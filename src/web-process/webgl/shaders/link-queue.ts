import type { NativeLinker } from "../../gl/addon.js";
import type { GlContext } from "../../gl/context.js";
import type { ProgramRecord, ShaderRecord } from "../objects.js";

/**
 * The links of KHR_parallel_shader_compile. A link is put off until the page shows what it wants: if it needs
 * the result, the link is made there and then, and if it asks whether the link is complete, all that wait go to
 * a thread. So a page that enables the extension and never asks, as three.js does, pays for no second context.
 */
export class LinkQueue {
  readonly #context: GlContext;
  readonly #postponed = new Set<ProgramRecord>();
  /** For each program on the thread, how many links will have ended with its own. */
  readonly #turns = new Map<ProgramRecord, number>();
  #linker: NativeLinker | undefined;
  #handedOver = 0;

  constructor(context: GlContext) {
    this.#context = context;
  }

  postpone(program: ProgramRecord): void {
    this.#postponed.add(program);
  }

  isComplete(program: ProgramRecord): boolean {
    if (this.#postponed.has(program)) this.#handOver();
    const finished = this.#linker?.waitFor(0) ?? 0;
    return finished < 0 || finished >= (this.#turns.get(program) ?? 0);
  }

  /** Returns when the driver has made the program's link, if one was postponed. */
  complete(program: ProgramRecord): void {
    const turn = this.#turns.get(program);
    const failed = turn !== undefined && (this.#linker?.waitFor(turn) ?? -1) < 0;
    this.#turns.delete(program);
    if (!this.#postponed.delete(program) && !failed) return;
    for (const shader of program.shaders) this.leaveThread(shader);
    this.#context.use().linkProgram(program.name);
  }

  /** Makes the links that use a shader, before it changes. */
  completeFor(shader: ShaderRecord): void {
    if (shader.programCount === 0) return;
    for (const program of [...this.#postponed, ...this.#turns.keys()]) {
      if (program.shaders.has(shader)) this.complete(program);
    }
  }

  /** Waits until the thread has no use for a shader. A link may compile it again, and so replace its log. */
  leaveThread(shader: ShaderRecord): void {
    if (shader.programCount === 0) return;
    for (const [program, turn] of this.#turns) if (program.shaders.has(shader)) this.#linker?.waitFor(turn);
  }

  close(): void {
    this.#linker?.close();
  }

  #handOver(): void {
    this.#linker ??= this.#context.createLinker();
    this.#context.use().flush();
    for (const program of this.#postponed) {
      this.#linker.add(program.name);
      this.#turns.set(program, ++this.#handedOver);
    }
    this.#postponed.clear();
  }
}
