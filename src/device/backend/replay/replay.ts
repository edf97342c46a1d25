import { DeviceError, isDeviceError, printable, quote } from '../../common/errors.js';
import type { RecordingClock } from '../../common/optional.js';
import { REAL_CLOCK } from '../../common/waiting.js';
import type { Link, LinkListener } from '../../link/link.js';
import { type DecodedEntry, decode, isRequired } from './decode.js';
import type { Entry, Kind } from './format.js';
import { type Answer, Difference, RecordedStub } from './recorded-stub.js';
import { type Caller, isAcknowledgement, type Playback, type Recording } from './recording.js';
import { find, isCommand, sentBy, Timeline } from './timeline.js';

/** Idle time is counted in ticks, so that a stall of this process does not use it up. */
const TICK_MS = 100;
/** How long the run is given to make a recorded request, where going on without it would be risky. */
const GRACE_TICKS = 3;

interface Timer {
  readonly ms: number;
  readonly due: number;
  /** It is the protocol's own, such as the deadline of a reply. */
  readonly isForLink: boolean;
  readonly callback: () => void;
}

function describeCommand(caller: Kind, name: string): string {
  return `runs ${quote(name)}${caller === 'action' ? ' in an action' : ''}`;
}

/** Plays one target's entries in their order, each as soon as the run is ready for it. */
export class Replay implements Recording, RecordingClock {
  readonly playback: Playback;
  private readonly timeline: Timeline;
  private readonly stub: RecordedStub;
  private time = 0;
  /** Where to look for the next command of the script, and of an action. */
  private readonly searchFrom = { call: 0, action: 0 };
  private readonly timers = new Set<Timer>();
  private readonly listeners = new Map<Kind, LinkListener>();
  private readonly answers: Answer[] = [];
  private opening: ((entry: Entry | undefined) => void) | undefined;
  /** Those that have begun, whether or not their entry has been played. */
  private readonly commands = new Set<{ readonly caller: Caller; readonly name: string; hasStarted: boolean }>();
  private lastCommand = '';
  private optionalWork: { wasRefused: boolean } | undefined;
  private isScheduled = false;
  private idleTicks = 0;
  private cancelTick: (() => void) | undefined;
  private failure: DeviceError | undefined;

  constructor(
    private readonly name: string,
    entries: readonly Entry[],
    /** How long a command may wait for what the recording does not have. */
    private readonly maxIdleMs: number,
    target: string,
  ) {
    this.timeline = new Timeline(decode(entries));
    this.stub = new RecordedStub(this.timeline);
    this.playback = {
      target,
      nextCall: () => this.timeline.entries[this.indexOfNext('call')]?.data.toString(),
      describe: ({ registers }) => {
        this.stub.registers.layout = registers;
      },
    };
  }

  now(): number {
    return this.time;
  }

  after(ms: number, callback: () => void, isForLink = false): () => void {
    const timer = { ms: Math.round(ms), due: this.time + ms, isForLink, callback };
    if (this.failure) return REAL_CLOCK.after(0, () => this.fire(timer));
    this.timers.add(timer);
    this.schedule();
    return () => void this.timers.delete(timer);
  }

  async optional<T>(work: () => Promise<T>): Promise<T | undefined> {
    const outer = this.optionalWork;
    const own = { wasRefused: false };
    this.optionalWork = own;
    try {
      const result = await work();
      return own.wasRefused ? undefined : result;
    } catch (error) {
      if (own.wasRefused && isDeviceError(error) && !this.failure) return undefined;
      throw error;
    } finally {
      this.optionalWork = outer;
    }
  }

  async perform<T>(caller: Caller, name: string, work: () => Promise<T>): Promise<T> {
    const command = { caller, name, hasStarted: false };
    this.commands.add(command);
    try {
      await new Promise<void>((resolve) => this.begin(caller, name, resolve));
      command.hasStarted = true;
      return await work().finally(() => {
        const unfinished = name === 'disconnect' && this.stub.unfinished();
        if (unfinished) this.fail(unfinished);
        this.throwIfFailed();
      });
    } finally {
      this.commands.delete(command);
      this.schedule();
    }
  }

  async open(): Promise<Link> {
    this.throwIfFailed();
    const entry = await new Promise<Entry | undefined>((resolve) => {
      this.opening = resolve;
      this.schedule();
    });
    if (entry?.kind !== 'open') throw this.failure ?? new DeviceError('LINK', printable(`${entry?.data}`));
    const [msPerByte, uart] = entry.data.toString().split(' ');
    const clock: RecordingClock = {
      now: () => this.time,
      after: (ms, callback) => this.after(ms, callback, true),
      optional: (work) => this.optional(work),
    };
    const line = (stream: '' | 'uart'): Link => ({
      msPerByte: Number(msPerByte),
      clock,
      listen: (listener) => {
        this.listeners.set(`${stream}<`, listener);
        this.schedule();
      },
      send: (bytes) => isAcknowledgement(bytes) || this.send(bytes, stream === 'uart'),
      close: async () => {
        this.listeners.clear();
        this.answers.length = 0;
      },
    });
    return { ...line(''), ...(uart && { console: line('uart') }) };
  }

  private throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  private isInCommand(caller?: Caller): boolean {
    return find(this.commands, (each) => each.hasStarted && each.caller === (caller ?? each.caller)) !== undefined;
  }

  private indexOfNext(caller: Caller): number {
    const { entries } = this.timeline;
    let index = this.searchFrom[caller];
    while (index < entries.length && entries[index]?.kind !== caller) index++;
    return index;
  }

  /** The run may be a little ahead of the recording, but the command must be the next of its caller. */
  private begin(caller: Caller, name: string, start: () => void): void {
    const index = this.indexOfNext(caller);
    const entry = this.timeline.entries[index];
    if (entry?.data.toString() === name && !this.failure) {
      this.searchFrom[caller] = index + 1;
      this.timeline.begun.set(entry, start);
      this.schedule();
    } else {
      this.fail(new Difference(entry ?? this.timeline.next(isRequired), describeCommand(caller, name)));
      setImmediate(start);
    }
  }

  private send(bytes: Buffer, isUart: boolean): void {
    if (this.failure) return;
    const { optionalWork, lastCommand: command } = this;
    const context = { command, isOptional: optionalWork !== undefined, isInCommand: this.isInCommand('call') };
    const outcome = this.stub.receive(bytes, isUart, context);
    this.schedule();
    if (!(outcome instanceof Difference)) this.answers.push(...(outcome ? [outcome] : []));
    else if (!optionalWork) this.fail(outcome);
    else {
      optionalWork.wasRefused = true;
      // Ctrl-C has no reply that could refuse it.
      if (bytes[0] !== 0x24) throw new DeviceError('UNSUPPORTED', `${this.name} does not have that request`);
      this.answers.push(this.stub.refuse());
    }
  }

  private schedule(): void {
    this.idleTicks = 0;
    this.cancelTick?.();
    if (this.isScheduled) return;
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      this.playNext();
    });
  }

  private playNext(): void {
    if (this.failure) return;
    const { timeline, answers } = this;
    const entry = timeline.entries[timeline.position];
    const [answer] = answers;
    const event = entry && (!answer || timeline.position <= answer.after) ? this.eventFor(entry) : undefined;
    if (entry && event) this.pass(entry, event);
    else if (answer) {
      answers.shift();
      this.schedule();
      this.listeners.get('<')?.receive(answer.bytes);
    } else if (!this.endOwnWait(entry) && (!entry || !this.skip(entry))) this.idle(entry);
  }

  private pass(entry: DecodedEntry, event?: () => void): void {
    this.timeline.position++;
    this.timeline.begun.delete(entry);
    if (!sentBy(entry)) this.time = entry.ms;
    if (isCommand(entry)) this.lastCommand = entry.data.toString();
    this.schedule();
    event?.();
  }

  /** Undefined until the run is ready for it. */
  private eventFor(entry: DecodedEntry): (() => void) | undefined {
    const { kind, data, exchange, unasked } = entry;
    const { opening } = this;
    const nothing = (): void => undefined;
    const listener = this.listeners.get(kind === 'lost' ? '<' : kind);
    const isSkipped = exchange?.state === 'skipped';
    switch (kind) {
      case '>':
      case 'uart>':
        return exchange?.state === 'unplayed' ? undefined : nothing;
      case '<':
      case 'uart<':
        if (isSkipped && !unasked) return nothing;
        return listener && (() => listener.receive(isSkipped ? Buffer.from(unasked ?? '', 'latin1') : data));
      case 'lost':
        return listener && (() => listener.lose(new DeviceError('LINK', printable(data.toString()))));
      case 'timeout': {
        const timer = this.timerFor(entry, isSkipped || this.answers.length > 0);
        return timer ? () => this.fire(timer) : isSkipped ? nothing : undefined;
      }
      case 'open':
      case 'refused':
        return (
          opening &&
          (() => {
            this.opening = undefined;
            opening(entry);
          })
        );
      default:
        return this.timeline.begun.get(entry);
    }
  }

  /** `isAnswered`: the timeout may be that of a reply which this run gets in time. */
  private timerFor({ ms: now, data }: Entry, isAnswered: boolean): Timer | undefined {
    // Node's timers may be a millisecond early, and the times are rounded.
    const timers = [...this.timers].filter(({ isForLink, due }) => !isAnswered || (!isForLink && due <= now + 2));
    // A wait for what is left of a longer one may have begun at another event than it did then, but it ends as it did.
    return timers.find(({ ms }) => ms === Number(data)) ?? timers.find(({ due }) => due <= now + 1);
  }

  /**
   * Goes past requests that the run need not make and waits that it does not have, if it is ready for what follows them.
   * A run that is only slow, as while it reads a file, loses little: its requests are still answered.
   */
  private skip(first: DecodedEntry): boolean {
    const { timeline, stub } = this;
    const isTimeout = first.kind === 'timeout';
    for (let index = timeline.position; index < timeline.entries.length; index++) {
      const entry = timeline.entries[index] as DecodedEntry;
      const { kind, exchange } = entry;
      const isUnplayed = exchange?.state === 'unplayed';
      if (sentBy(entry) && isUnplayed && isRequired(exchange)) return false;
      if (isUnplayed && !entry.unasked && !(kind === 'timeout' && this.timerFor(entry, true))) continue;
      if (!this.eventFor(entry)) {
        if (kind === 'timeout') continue;
        return false;
      }
      if (!sentBy(entry)) {
        // A wait may be yet to begin, unless the run has gone on to something that came after it.
        if (isTimeout && !isCommand(entry)) continue;
        if (isTimeout && this.isInCommand()) return false;
        const endsStop = (entry.isBoundary || kind === 'lost') && this.isInCommand();
        if ((stub.isExact || endsStop) && this.idleTicks < GRACE_TICKS) return false;
      }
      stub.isExact = false;
      if (isTimeout) this.pass(first);
      else timeline.skipTo(index);
      this.schedule();
      return true;
    }
    return false;
  }

  /** Ends a wait of the protocol's own that the recording does not have: it goes on to a request, or brings nothing. */
  private endOwnWait(entry: DecodedEntry | undefined): boolean {
    const timer = find(this.timers, ({ isForLink }) => isForLink);
    const isAtRequest = entry !== undefined && sentBy(entry)?.isRecovery === false;
    const isDue = isAtRequest
      ? !this.stub.isExact || this.idleTicks >= GRACE_TICKS
      : this.isInCommand('call') && this.idleTicks > GRACE_TICKS;
    if (!timer || !isDue) return false;
    this.stub.isExact = false;
    this.schedule();
    this.fire(timer);
    return true;
  }

  /** Nothing can be played until the run does something, or real time shows that it will not. */
  private idle(entry: DecodedEntry | undefined): void {
    const command = [...this.commands].findLast(({ caller }) => caller === 'call');
    const isStuck = command !== undefined && this.idleTicks > Math.max(GRACE_TICKS, this.maxIdleMs / TICK_MS);
    const expected = (): DecodedEntry | undefined =>
      (entry && sentBy(entry) && this.timeline.next(isRequired)) || entry;
    if (command && (isStuck || (!entry && command.name !== 'disconnect')))
      this.fail(new Difference(expected(), `${command.hasStarted ? 'waits in' : 'runs'} ${quote(command.name)}`));
    else if (command || this.idleTicks < GRACE_TICKS)
      this.cancelTick = entry || command ? REAL_CLOCK.after(TICK_MS, () => this.tick()) : undefined;
  }

  private tick(): void {
    this.idleTicks++;
    this.playNext();
  }

  private fire(timer: Timer): void {
    this.timers.delete(timer);
    if (this.failure) this.time = Math.max(this.time, timer.due);
    timer.callback();
  }

  private describe(entry: DecodedEntry): string {
    const { kind, data } = entry;
    const exchange = sentBy(entry);
    if (exchange) return this.stub.describe(exchange.request);
    if (isCommand(entry)) return describeCommand(kind, data.toString());
    if (kind === 'timeout') return `gives up a wait of ${data} ms`;
    return kind === 'open' || kind === 'refused' ? 'connects' : 'listens to the target';
  }

  /** From here on the target is as if its link were lost, and no wait lasts. */
  private fail({ entry, actual, recorded }: Difference): void {
    if (this.failure) return;
    const problem = entry
      ? `differs at line ${entry.line}: the recording ${recorded ?? this.describe(entry)}`
      : `ends at line ${this.timeline.entries.at(-1)?.line ?? 1}`;
    const advice = 'run what was recorded, or record it again';
    const failure = new DeviceError('LINK', `${this.name} ${problem}, and this run ${actual}; ${advice}`);
    this.failure = failure;
    this.cancelTick?.();
    setImmediate(() => {
      this.listeners.get('<')?.lose(failure);
      this.opening?.(undefined);
      for (const start of this.timeline.begun.values()) start();
      for (const timer of [...this.timers]) this.fire(timer);
    });
  }
}
