import { DeviceError, type ErrorKind, printable, quote } from '../../common/errors.js';
import { REAL_CLOCK } from '../../common/waiting.js';
import type { Link, LinkListener } from '../../link/link.js';
import type { Entry, Kind } from './format.js';
import { type Caller, isAcknowledgement, type Playback, type Recording } from './recording.js';

/** Patience is counted in beats, so that a stall of this process does not use it up. */
const BEAT_MS = 100;
const SHOWN_CHARACTERS = 60;

interface Timer {
  readonly ms: number;
  readonly due: number;
  readonly callback: () => void;
}

/** Long packets are shown from shortly before the place where they part. */
function excerpts(recorded: Buffer, actual: Buffer): [string, string] {
  const parting = recorded.findIndex((byte, at) => byte !== actual[at]);
  const from = parting < SHOWN_CHARACTERS ? 0 : parting - SHOWN_CHARACTERS / 2;
  const show = (bytes: Buffer): string => quote((from ? '...' : '') + bytes.toString('latin1', from), SHOWN_CHARACTERS);
  return [show(recorded), show(actual)];
}

function deed(kind: Kind, shown: string): string {
  if (kind === 'call' || kind === 'action') return `runs ${shown}${kind === 'action' ? ' in an action' : ''}`;
  if (kind === 'timeout') return `gives up a wait of ${shown.slice(1, -1)} ms`;
  if (kind === 'open' || kind === 'refused') return 'connects';
  return kind.endsWith('>') ? `sends ${shown}` : 'listens to the target';
}

/** Plays one target's entries in their order, each as soon as the run is ready for it. */
export class Replay implements Recording {
  readonly playback: Playback;
  private position = 0;
  private time = 0;
  /** For each kind of entry that the run must match, where to look for the next. */
  private readonly searchFrom = new Map<Kind, number>();
  /** The entries that the run has matched and that have yet to be played, with what is waiting for that. */
  private readonly matched = new Map<Entry, () => void>();
  private readonly timers = new Set<Timer>();
  private readonly listeners = new Map<Kind, LinkListener>();
  private opening: ((entry: Entry | undefined) => void) | undefined;
  private readonly commandsUnderWay: string[] = [];
  private isScheduled = false;
  private idleBeats = 0;
  private failure: DeviceError | undefined;

  constructor(
    private readonly name: string,
    private readonly entries: readonly Entry[],
    /** How long a command may wait for what the recording does not bring. */
    private readonly patienceMs: number,
    target: string,
  ) {
    this.playback = { target, nextCall: () => entries[this.indexOfNext('call')]?.data.toString() };
  }

  now(): number {
    return this.time;
  }

  after(ms: number, callback: () => void): () => void {
    if (this.failure) return REAL_CLOCK.after(0, () => this.fire({ ms, due: this.time + ms, callback }));
    const timer = { ms: Math.round(ms), due: this.time + ms, callback };
    this.timers.add(timer);
    this.schedule();
    return () => void this.timers.delete(timer);
  }

  async perform<T>(caller: Caller, name: string, work: () => Promise<T>): Promise<T> {
    const watchdog = caller === 'call' ? setInterval(() => this.beat(), BEAT_MS) : undefined;
    this.commandsUnderWay.push(name);
    try {
      await new Promise<void>((resolve) => this.match(caller, Buffer.from(name), resolve));
      return await work().finally(() => this.throwIfFailed());
    } finally {
      this.commandsUnderWay.splice(this.commandsUnderWay.lastIndexOf(name), 1);
      clearInterval(watchdog);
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
    const line = (stream: '' | 'uart'): Link => ({
      msPerByte: Number(msPerByte),
      clock: this,
      listen: (listener) => {
        this.listeners.set(`${stream}<`, listener);
        this.schedule();
      },
      send: (bytes) => isAcknowledgement(bytes) || this.match(`${stream}>`, bytes, () => undefined),
      close: async () => this.listeners.clear(),
    });
    return { ...line(''), ...(uart && { console: line('uart') }) };
  }

  private throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  private indexOfNext(kind: Kind): number {
    let index = this.searchFrom.get(kind) ?? 0;
    while (index < this.entries.length && this.entries[index]?.kind !== kind) index++;
    return index;
  }

  /** The run has done something. It may be a little ahead of the recording, but it must be the next thing of its kind. */
  private match(kind: Kind, data: Buffer, whenPlayed: () => void): void {
    const index = this.indexOfNext(kind);
    const entry = this.entries[index];
    if (entry?.data.equals(data) && !this.failure) {
      this.searchFrom.set(kind, index + 1);
      this.matched.set(entry, whenPlayed);
      this.schedule();
      return;
    }
    const instead = entry ?? this.entries.slice(this.position).find(({ kind }) => /call|action|>/.test(kind));
    const [recorded, actual] = excerpts(instead?.data ?? Buffer.alloc(0), data);
    // A script that has ended early has its own error to tell, and no link was lost.
    this.fail(instead, recorded, deed(kind, actual), data.toString() === 'disconnect' ? 'STATE' : 'LINK');
    setImmediate(whenPlayed);
  }

  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      if (!this.failure) this.playNext();
    });
  }

  private playNext(): void {
    const entry = this.entries[this.position];
    const event = entry && this.eventFor(entry);
    if (entry && event) {
      this.position++;
      this.idleBeats = 0;
      this.matched.delete(entry);
      if (!entry.kind.endsWith('>')) this.time = entry.ms;
      this.schedule();
      event();
    } else if (!entry && this.commandsUnderWay.some((name) => name !== 'disconnect')) this.giveUp();
  }

  /** Undefined until the run is ready for it. */
  private eventFor(entry: Entry): (() => void) | undefined {
    const { kind, data } = entry;
    const { opening } = this;
    const listener = this.listeners.get(kind === 'lost' ? '<' : kind);
    if (kind === 'lost') return listener && (() => listener.lose(new DeviceError('LINK', printable(data.toString()))));
    if (kind === '<' || kind === 'uart<') return listener && (() => listener.receive(data));
    if (kind === 'timeout') {
      // A wait for what is left of a longer one may have begun at another event than it did then, but it ends as it did.
      const timers = [...this.timers];
      const timer = timers.find(({ ms }) => ms === Number(data)) ?? timers.find(({ due }) => due <= entry.ms + 1);
      return timer && (() => this.fire(timer));
    }
    if (kind !== 'open' && kind !== 'refused') return this.matched.get(entry);
    this.opening = undefined;
    return opening && (() => opening(entry));
  }

  private fire(timer: Timer): void {
    this.timers.delete(timer);
    if (this.failure) this.time = Math.max(this.time, timer.due);
    timer.callback();
  }

  private beat(): void {
    if (++this.idleBeats * BEAT_MS > this.patienceMs) this.giveUp();
  }

  private giveUp(): void {
    const entry = this.entries[this.position];
    const recorded = quote(entry?.data.toString('latin1') ?? '', SHOWN_CHARACTERS);
    this.fail(entry, recorded, `waits in ${quote(this.commandsUnderWay.at(-1) ?? '')}`, 'LINK');
  }

  /** From here on the target is as if its link were lost, and no wait lasts. */
  private fail(entry: Entry | undefined, recorded: string, actual: string, kind: ErrorKind): void {
    if (this.failure) return;
    const problem = entry
      ? `differs at line ${entry.line}: the recording ${deed(entry.kind, recorded)}`
      : `ends at line ${this.entries.at(-1)?.line ?? 1}`;
    const advice = 'run what was recorded, or record it again';
    const failure = new DeviceError(kind, `${this.name} ${problem}, and this run ${actual}; ${advice}`);
    this.failure = failure;
    setImmediate(() => {
      this.listeners.get('<')?.lose(failure);
      this.opening?.(undefined);
      for (const release of this.matched.values()) release();
      for (const timer of [...this.timers]) this.fire(timer);
    });
  }
}
