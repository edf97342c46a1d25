import { closeSync, openSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { DeviceError, fileError, quote } from '../device/common/errors.js';
import type { Connection } from '../device/session/connection.js';
import type { Caller } from '../device/session/session.js';
import { evaluateExpr } from '../interp/expr/evaluate.js';
import { parseExpr } from '../interp/expr/parser.js';
import type { Result } from '../interp/runtime/fiber.js';
import { TclError } from '../interp/values/completion.js';
import { list } from '../interp/values/list.js';
import { asNumber, floatOf } from '../interp/values/numbers.js';
import { text, type Value } from '../interp/values/value.js';
import { deviceKindOf } from './framework/bridge.js';
import { chart } from './framework/chart.js';
import { asAction } from './framework/evaluate-action.js';
import { type SessionCall, type Viewed, withView } from './framework/record.js';

interface Plan {
  readonly source: string;
  readonly count: number;
  readonly every: number;
  readonly csv: string | undefined;
  readonly core: string | undefined;
}

/** A bare name is no Tcl expression. Tcl would take `n`, `t` or `on` as a boolean, but that is never meant here. */
function evaluator({ interp, session }: SessionCall, { source, core }: Plan): () => Result {
  const name = core ?? `${[...session.cores.keys()][0]}`;
  const hasSymbols = session.cores.size > 0 && session.core(name).firmware !== undefined;
  const print = (): Result => interp.invoke('::pmem', [name, 'print', source]);
  try {
    parseExpr(source);
  } catch (error) {
    if (!hasSymbols) throw error;
    return print;
  }
  const isC = /\b[a-z]/i.test(source) && !/[$["{]|\w\s*\(/.test(source);
  return hasSymbols && isC ? print : () => evaluateExpr(interp, source);
}

/** Evaluates once the targets are halted, and then lets them go on. */
function whileHalted(
  call: SessionCall,
  [connection, ...others]: readonly Connection[],
  evaluate: () => Result,
  caller: Caller,
): Promise<Value | TclError> {
  const { session, interp } = call;
  const [core] = connection?.cores ?? [];
  if (!connection || !core) return interp.run(evaluate, caller.signal, caller.action);
  const inner = (): Promise<Value | TclError> =>
    asAction(session, connection, 'breakpoint', (own) => whileHalted(call, others, evaluate, own));
  return session.withLock(connection, 'plot', caller, () => core.control.sample(inner));
}

function sampler(call: SessionCall, plan: Plan): () => Promise<Value> {
  const evaluate = evaluator(call, plan);
  const toHalt: Connection[] = [];
  return async function next(): Promise<Value> {
    const outcome = await whileHalted(call, toHalt, evaluate, call);
    if (!(outcome instanceof TclError)) return outcome;
    const running = call.session.connections.filter(
      (each) => each.target.control.state === 'RUNNING' && !toHalt.includes(each),
    );
    if (deviceKindOf(outcome) !== 'STATE' || running.length === 0) throw outcome;
    toHalt.push(...running);
    return next();
  };
}

function csvWriter(path: string): { add(row: string): void; close(): void } {
  const checked = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError('write', path, error);
    }
  };
  const file = checked(() => openSync(path, 'w'));
  const add = (row: string): void => void checked(() => writeSync(file, `${row}\n`));
  add('ms,value');
  return { add, close: () => closeSync(file) };
}

export async function takeSamples(call: SessionCall, plan: Plan): Promise<Viewed> {
  const next = sampler(call, plan);
  const values: Value[] = [];
  const heights: number[] = [];
  let csv: ReturnType<typeof csvWriter> | undefined;
  let start = 0;
  let elapsed = 0;
  try {
    while (values.length < plan.count) {
      const wait = start + values.length * plan.every - performance.now();
      await sleep(Math.max(0, wait), undefined, { signal: call.signal });
      const value = await next();
      const number = asNumber(value);
      if (number === undefined)
        throw new DeviceError('USAGE', `EXPR gave ${quote(text(value), 60)}, which is no number; plot one value`);
      start ||= performance.now();
      elapsed = performance.now() - start;
      values.push(value);
      heights.push(floatOf(number));
      // Opened only now, so that a mistake in EXPR does not overwrite the file of an earlier run.
      if (plan.csv !== undefined) csv ??= csvWriter(plan.csv);
      csv?.add(`${elapsed.toFixed(1)},${text(number)}`);
      call.live.show(() => chart(heights, elapsed));
    }
  } finally {
    csv?.close();
  }
  return withView(list(values), () => chart(heights, elapsed));
}
