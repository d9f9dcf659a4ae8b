// Query objects and fences.
import { createName, deleteName, queryInteger } from "../../gl/queries.js";
import * as GL from "../constants.js";
import { EnumSet } from "../enum-set.js";
import { type AwaitedRecord, QueryRecord, SyncRecord } from "../objects.js";
import { invalidEnum, invalidOperation, invalidValue } from "../refusal.js";
import type { State } from "../state.js";

const TIMERS = "EXT_disjoint_timer_query_webgl2";

const TARGETS = new EnumSet("query target", {
  webgl2: [
    GL.ANY_SAMPLES_PASSED,
    GL.ANY_SAMPLES_PASSED_CONSERVATIVE,
    GL.TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
  ],
  stages: [GL.PRIMITIVES_GENERATED],
  [TIMERS]: [GL.TIME_ELAPSED_EXT],
});

const SYNC_FACTS = new Map([
  [GL.OBJECT_TYPE, GL.SYNC_FENCE],
  [GL.SYNC_CONDITION, GL.SYNC_GPU_COMMANDS_COMPLETE],
  [GL.SYNC_FLAGS, 0],
]);

/** Only one occlusion query of either kind can be active. */
const slotOf = (target: number): number =>
  target === GL.ANY_SAMPLES_PASSED_CONSERVATIVE ? GL.ANY_SAMPLES_PASSED : target;
const isTimer = (target: number): boolean => target === GL.TIME_ELAPSED_EXT || target === GL.TIMESTAMP_EXT;

function startWaiting(state: State, record: AwaitedRecord): void {
  record.done = false;
  record.polledInTask = state.currentTask();
}

function isDone(state: State, record: AwaitedRecord, poll: () => boolean): boolean {
  if (!record.done && record.polledInTask !== state.currentTask()) {
    record.polledInTask = state.currentTask();
    record.done = poll();
  }
  return record.done;
}

export function createQuery(state: State): WebGLQuery {
  return new QueryRecord(state, createName(state.gl.genQueries)).handle;
}

export function isQuery(state: State, query: QueryRecord | null): boolean {
  return state.holds(query);
}

const isActive = (state: State, query: QueryRecord): boolean =>
  state.queries.get(slotOf(query.target)) === query;

export function deleteQuery(state: State, query: QueryRecord | null): void {
  if (!state.mayDelete(query)) return;
  if (isActive(state, query)) endQuery(state, query.target);
  query.deleted = true;
  deleteName(state.gl.deleteQueries, query.name);
}

function start(state: State, query: QueryRecord, target: number, command: (name: number) => void): void {
  const name = state.nameOf(query);
  if (query.used && query.target !== target) throw invalidOperation("the query belongs to another target");
  state.confirm(() => command(name));
  query.used = true;
  query.target = target;
  startWaiting(state, query);
}

export function beginQuery(state: State, target: number, query: QueryRecord): void {
  TARGETS.check(state, target);
  if (state.queries.has(slotOf(target))) throw invalidOperation("a query is already active for the target");
  start(state, query, target, (name) => state.gl.beginQuery(target, name));
  state.queries.set(slotOf(target), query);
}

export function endQuery(state: State, target: number): void {
  TARGETS.check(state, target);
  const query = state.queries.get(slotOf(target));
  if (query?.target !== target) throw invalidOperation("no query is active for the target");
  state.gl.endQuery(target);
  state.queries.delete(slotOf(target));
  startWaiting(state, query);
}

export function queryCounter(state: State, query: QueryRecord, target: number): void {
  if (target !== GL.TIMESTAMP_EXT) throw invalidEnum("counter", target);
  start(state, query, target, (name) => state.gl.queryCounterEXT(name, target));
}

export function getQuery(state: State, target: number, name: number): unknown {
  const timer = isTimer(target) && state.features.has(TIMERS);
  if (timer && name === GL.QUERY_COUNTER_BITS_EXT)
    return queryInteger((into) => state.gl.getQueryiv(target, name, into));
  if (!timer) TARGETS.check(state, target);
  if (name !== GL.CURRENT_QUERY) throw invalidEnum("query parameter", name);
  const query = state.queries.get(slotOf(target));
  return query?.target === target ? query.handle : null;
}

export function getQueryParameter(state: State, query: QueryRecord, parameter: number): number | boolean {
  const { gl } = state;
  const name = state.nameOf(query);
  if (!query.used || isActive(state, query)) throw invalidOperation("the query has not ended");
  if (parameter !== GL.QUERY_RESULT && parameter !== GL.QUERY_RESULT_AVAILABLE)
    throw invalidEnum("query parameter", parameter);
  const done = isDone(state, query, () => {
    const long = new BigUint64Array(1);
    const word = new Uint32Array(long.buffer);
    gl.getQueryObjectuiv(name, GL.QUERY_RESULT_AVAILABLE, word);
    if (!word[0]) return false;
    if (isTimer(query.target)) gl.getQueryObjectui64vEXT(name, GL.QUERY_RESULT, long);
    else gl.getQueryObjectuiv(name, GL.QUERY_RESULT, word);
    query.result = Number(long[0]);
    return true;
  });
  return parameter === GL.QUERY_RESULT ? (done ? query.result : 0) : done;
}

export function fenceSync(state: State, condition: number, flags: number): WebGLSync {
  if (condition !== GL.SYNC_GPU_COMMANDS_COMPLETE) throw invalidEnum("condition", condition);
  if (flags !== 0) throw invalidValue("the flags must be zero");
  const sync = Object.assign(new SyncRecord(state, state.gl.fenceSync(condition, flags)), { used: true });
  startWaiting(state, sync);
  return sync.handle;
}

export function isSync(state: State, sync: SyncRecord | null): boolean {
  return state.holds(sync);
}

export function deleteSync(state: State, sync: SyncRecord | null): void {
  if (!state.mayDelete(sync)) return;
  sync.deleted = true;
  state.gl.deleteSync(sync.name);
}

function isSignalled(state: State, sync: SyncRecord): boolean {
  return isDone(
    state,
    sync,
    () => state.gl.clientWaitSync(sync.name, GL.SYNC_FLUSH_COMMANDS_BIT, 0) !== GL.TIMEOUT_EXPIRED,
  );
}

export function clientWaitSync(state: State, sync: SyncRecord, flags: number, timeout: number): number {
  state.nameOf(sync);
  if (flags & ~GL.SYNC_FLUSH_COMMANDS_BIT) throw invalidValue("the only flag is SYNC_FLUSH_COMMANDS_BIT");
  if (timeout > 0) throw invalidOperation("the timeout is past MAX_CLIENT_WAIT_TIMEOUT_WEBGL, which is zero");
  return isSignalled(state, sync) ? GL.ALREADY_SIGNALED : GL.TIMEOUT_EXPIRED;
}

/** A context runs its own commands in order, so there is nothing to wait for. */
export function waitSync(state: State, sync: SyncRecord, flags: number, timeout: number): void {
  state.nameOf(sync);
  if (flags !== 0 || timeout !== -1)
    throw invalidValue("the flags must be zero and the timeout TIMEOUT_IGNORED");
}

export function getSyncParameter(state: State, sync: SyncRecord, name: number): number {
  state.nameOf(sync);
  if (name === GL.SYNC_STATUS) return isSignalled(state, sync) ? GL.SIGNALED : GL.UNSIGNALED;
  const fact = SYNC_FACTS.get(name);
  if (fact === undefined) throw invalidEnum("sync parameter", name);
  return fact;
}
