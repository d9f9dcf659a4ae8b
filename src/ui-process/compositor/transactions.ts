import type { Budget } from "../../budget.js";
import { deliverNotices } from "../buffers/frame-loop.js";
import { checksOf } from "./buffer.js";
import type { Commit } from "./commit.js";
import type { Surface } from "./surface.js";

interface Transaction {
  commits: readonly Commit[];
  readonly bytes: number;
  /** Commits whose buffers are still being drawn. */
  readonly unfinished: Set<Commit>;
}

/**
 * Applies one client's commits. Those of a surface and its synchronized subsurfaces apply together, once
 * all their buffers are finished, and never before an earlier commit to any of those surfaces.
 */
export class Transactions {
  #held: Transaction[] = [];

  constructor(private readonly budget: Budget) {}

  get isEmpty(): boolean {
    return this.#held.length === 0;
  }

  submit(commits: readonly Commit[]): void {
    if (this.#held.length === 0 && !commits.some(hasFence)) {
      apply(commits);
      return;
    }
    const bytes = commits.reduce((sum, commit) => sum + commit.bytes, 0);
    try {
      if (this.budget.left("heldCommits") > 0) this.budget.take("heapBytes", bytes);
      this.budget.take("heldCommits");
    } catch (error) {
      for (const commit of commits) commit.abandon();
      throw error;
    }
    const unfinished = new Set<Commit>();
    this.#held.push({ commits, bytes, unfinished });
    for (const commit of commits) {
      const finished = (): void => {
        if (unfinished.delete(commit)) this.#advance();
      };
      if (checksOf(commit.attached).pollFence?.(finished) === false) unfinished.add(commit);
    }
    this.#advance();
  }

  /** Abandons what is held for a surface that is gone. */
  forget(surface: Surface): void {
    for (const transaction of this.#held) {
      for (const commit of transaction.commits) {
        if (commit.surface !== surface) continue;
        transaction.unfinished.delete(commit);
        commit.abandon();
      }
      transaction.commits = transaction.commits.filter((commit) => commit.surface !== surface);
    }
    this.#advance();
  }

  #advance(): void {
    const waiting = new Set<Surface>();
    const ready: Transaction[] = [];
    this.#held = this.#held.filter((transaction) => {
      const { commits, unfinished } = transaction;
      const held = unfinished.size > 0 || commits.some(({ surface }) => waiting.has(surface));
      if (held) for (const { surface } of commits) waiting.add(surface);
      else ready.push(transaction);
      return held;
    });
    this.budget.giveBack("heldCommits", ready.length);
    for (const { bytes } of ready) this.budget.giveBack("heapBytes", bytes);
    for (const { commits } of ready) apply(commits);
  }
}

function hasFence(commit: Commit): boolean {
  return checksOf(commit.attached).pollFence !== undefined;
}

function apply(commits: readonly Commit[]): void {
  const top = commits[0]?.surface;
  const reshaped = commits.some((commit) => commit.surface.isReshapedBy(commit));
  for (const commit of commits) commit.surface.apply(commit);
  try {
    // Roles act only now, so that they see the whole tree as the client meant it.
    for (const commit of commits) commit.surface.announce(commit);
  } catch (error) {
    // A fence may have called us, and then no request handler is there to catch this.
    top?.client.fail(error);
  }
  if (reshaped) top?.changed();
  deliverNotices();
}
