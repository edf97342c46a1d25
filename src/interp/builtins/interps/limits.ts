import type { Interp } from '../../interp.js';
import { BackgroundErrors } from '../../io/background-errors.js';
import { type Callback, eventQueue } from '../../io/events.js';
import { WrongArgs } from '../../runtime/command.js';
import type { Eval } from '../../runtime/fiber.js';
import { choose } from '../../values/choice.js';
import { Abrupt, TclError } from '../../values/completion.js';
import { list } from '../../values/list.js';
import { toInt32, toInteger } from '../../values/numbers.js';
import { text, type Value } from '../../values/value.js';
import { crossCall, ExternalControl, type LimitChecker } from './cross-call.js';
import { familyOf } from './family.js';
import { guardCommands } from './guard.js';

class Limit {
  /** The greatest reading that is allowed. */
  bound: number | undefined = undefined;
  /** The script that each ancestor wants run when the bound is passed. */
  readonly callbacks = new Map<Interp, Value>();

  constructor(
    readonly read: () => number,
    /** The limit is checked once in this many commands. */
    public granularity: number,
    readonly message: string,
    readonly errorCode: string,
  ) {}

  get isExceeded(): boolean {
    return this.bound !== undefined && this.read() > this.bound;
  }
}

export class Limits implements LimitChecker {
  readonly commands: Limit;
  /** In milliseconds since the epoch. */
  readonly time = new Limit(Date.now, 10, 'time limit exceeded', 'TCL LIMIT TIME');
  private unguard: (() => void) | undefined = undefined;
  private alarm: Callback | undefined = undefined;
  private isCallingBack = false;
  private hasFailed = false;

  constructor(private readonly interp: Interp) {
    this.commands = new Limit(() => interp.commandCount, 1, 'command count limit exceeded', 'TCL LIMIT COMMANDS');
    interp.onClose(() => {
      this.cancelAlarm();
      return '';
    });
  }

  /** So that an interpreter cannot escape its limits through a child. */
  inherit(parent: Limits): void {
    if (parent.commands.bound !== undefined) this.commands.bound = 0;
    this.commands.granularity = parent.commands.granularity;
    this.time.bound = parent.time.bound;
    this.time.granularity = parent.time.granularity;
    this.apply();
  }

  apply(): void {
    const isLimited = this.commands.bound !== undefined || this.time.bound !== undefined;
    this.hasFailed = false;
    this.unguard?.();
    this.unguard = isLimited ? guardCommands(this.interp, (isBefore) => this.checkCommand(isBefore)) : undefined;
    this.interp.service(ExternalControl).limitChecker = isLimited ? this : undefined;
    this.setAlarm();
  }

  private cancelAlarm(): void {
    if (this.alarm) eventQueue(this.interp).cancel(this.alarm);
    this.alarm = undefined;
  }

  /** An idle interpreter runs no command that would notice the time, so the event loop does. */
  private setAlarm(): void {
    this.cancelAlarm();
    if (this.time.bound === undefined) return;
    const alarm = { interp: this.interp, due: performance.now() + this.msLeft() + 1, run: () => this.onAlarm() };
    this.alarm = alarm;
    eventQueue(this.interp).addTimer(alarm);
  }

  private *onAlarm(): Eval<void> {
    // Timers use the monotonic clock, and the limit uses the wall clock.
    if (!this.time.isExceeded) return this.setAlarm();
    if (this.hasFailed || familyOf(this.interp).activeCalls > 0) return;
    const error = yield* this.check([this.time]);
    if (error && !familyOf(this.interp).isDeleted)
      this.interp.service(BackgroundErrors).report(error, '(while waiting for event)');
  }

  msLeft(): number {
    return (this.time.bound ?? Infinity) - Date.now();
  }

  /** A command that is about to run has been counted already, but counts only if it is let through. */
  private *checkCommand(isBefore: boolean): Eval<TclError | undefined> {
    if (isBefore) this.interp.commandCount--;
    const isDue = ({ granularity }: Limit): boolean => this.hasFailed || this.interp.commandCount % granularity === 0;
    const error = yield* this.check([this.commands, this.time].filter(isDue));
    if (isBefore && !error) this.interp.commandCount++;
    return error;
  }

  *check(limits = [this.commands, this.time]): Eval<TclError | undefined> {
    for (const limit of limits) {
      if (!limit.isExceeded || this.isCallingBack) continue;
      if (!this.hasFailed) yield* this.callBack(limit);
      if (!limit.isExceeded) continue;
      this.hasFailed = true;
      return new TclError(limit.message, limit.errorCode);
    }
    return undefined;
  }

  /** Each call from outside gives the callbacks a new chance to raise the limits. */
  rearm(): void {
    if (familyOf(this.interp).activeCalls === 0) this.hasFailed = false;
  }

  private *callBack({ callbacks }: Limit): Eval<void> {
    this.isCallingBack = true;
    try {
      for (const [owner, script] of [...callbacks].reverse()) {
        const outcome = yield* crossCall(this.interp, owner, () => owner.evalIn(owner.globalFrame, script));
        if (outcome instanceof Abrupt) owner.service(BackgroundErrors).report(outcome);
      }
    } finally {
      this.isCallingBack = false;
    }
  }
}

function badValue(message: string, code = 'BADVALUE'): TclError {
  return new TclError(message, ['TCL', 'OPERATION', 'INTERP', code]);
}

/** An empty value stands for no limit. */
function readBound(value: Value, noun: string): number | '' {
  if (text(value) === '') return '';
  const bound = noun === 'seconds' ? Number(toInteger(value)) : toInt32(value);
  if (bound < 0) throw badValue(`${noun} must be at least 0`);
  return bound;
}

function timeBound(old: number | undefined, seconds?: number | '', ms?: number | ''): number | undefined {
  if (seconds === undefined && ms === undefined) return old;
  if (seconds === '' && typeof ms === 'number')
    throw badValue('may only set -milliseconds if -seconds is not also being reset', 'BADUSAGE');
  if (ms === '' && seconds !== '')
    throw badValue('may only reset -milliseconds if -seconds is also being reset', 'BADUSAGE');
  if (seconds === '' || ms === '') return undefined;
  return (seconds ?? Math.floor((old ?? 0) / 1000)) * 1000 + (ms ?? (old ?? 0) % 1000);
}

function settingsOf({ bound, callbacks, granularity }: Limit, isTime: boolean, asker: Interp): Map<string, Value> {
  const settings = new Map<string, Value>([
    ['-command', callbacks.get(asker) ?? ''],
    ['-granularity', granularity],
  ]);
  if (!isTime) return settings.set('-value', bound ?? '');
  settings.set('-milliseconds', bound === undefined ? '' : bound % 1000);
  return settings.set('-seconds', bound === undefined ? '' : Math.floor(bound / 1000));
}

/** `interp limit`. `written` are the words before the type. */
export function configureLimit(
  interp: Interp,
  child: Interp,
  type: Value,
  words: Value[],
  written: readonly Value[],
): Value {
  const kind = choose(type, ['commands', 'time'], 'limit type');
  if (child === interp) throw badValue('limits on current interpreter inaccessible', 'SELF');
  const limits = child.service(Limits);
  const limit = limits[kind];
  const settings = settingsOf(limit, kind === 'time', interp);
  const options = [...settings.keys()];
  if (words.length === 0) return list([...settings].flat());
  if (words.length === 1) return settings.get(choose(words[0] as Value, options)) as Value;
  if (words.length % 2 !== 0) throw new WrongArgs('?-option value ...?', [...written, kind]);
  const bounds = new Map<string, number | ''>();
  let { granularity } = limit;
  let callback: Value | undefined;
  for (let at = 0; at < words.length; at += 2) {
    const option = choose(words[at] as Value, options);
    const value = words[at + 1] as Value;
    if (option === '-command') callback = value;
    else if (option === '-granularity') granularity = toInt32(value);
    else bounds.set(option, readBound(value, option === '-value' ? 'command limit value' : option.slice(1)));
    if (granularity < 1) throw badValue('granularity must be at least 1');
  }
  const count = bounds.get('-value');
  if (kind === 'time') limit.bound = timeBound(limit.bound, bounds.get('-seconds'), bounds.get('-milliseconds'));
  else if (count !== undefined) limit.bound = count === '' ? undefined : count;
  limit.granularity = granularity;
  if (callback !== undefined) limit.callbacks.delete(interp);
  if (callback !== undefined && text(callback) !== '') limit.callbacks.set(interp, callback);
  limits.apply();
  return '';
}
