import { type DecodedEntry, type Exchange, isRequired } from './decode.js';

export function isCommand({ kind }: DecodedEntry): boolean {
  return kind === 'call' || kind === 'action';
}

/** The exchange that the entry sends, if it sends one. */
export function sentBy({ kind, exchange }: DecodedEntry): Exchange | undefined {
  return kind === '>' || kind === 'uart>' ? exchange : undefined;
}

/** A target's recorded entries, and how far the run has come in them. */
export class Timeline {
  /** The index of the next entry to play. */
  position = 0;
  /** The commands that the run has begun and that have yet to be played, each with what lets it start. */
  readonly begun = new Map<DecodedEntry, () => void>();
  /** The run has been spared a fault of the line. */
  hasSkippedFault = false;
  /** All requests before this index are matched or skipped. It may be ahead of `position`. */
  private taken = 0;

  constructor(readonly entries: readonly DecodedEntry[]) {}

  /** Every exchange of the recording. */
  *exchanges(): Generator<Exchange> {
    for (const entry of this.entries) {
      const exchange = sentBy(entry);
      if (exchange) yield exchange;
    }
  }

  /**
   * The requests that the run may make next: up to the first that it must make. They end sooner at a stop, and, unless
   * `passesCommands`, at a command that the run has not begun.
   */
  *ahead(passesCommands = false): Generator<Exchange> {
    for (const entry of this.from(this.current, 1)) {
      const exchange = sentBy(entry);
      if (exchange) yield exchange;
      if (exchange ? isRequired(exchange) : entry.isBoundary) return;
      if (isCommand(entry) && !passesCommands && !this.begun.has(entry)) return;
    }
  }

  /** The next request or command of the recording. */
  next(isWanted: (exchange: Exchange) => boolean = () => true): DecodedEntry | undefined {
    for (const entry of this.from(this.current, 1)) {
      const exchange = sentBy(entry);
      if (exchange ? isWanted(exchange) : isCommand(entry) && !this.begun.has(entry)) return entry;
    }
    return undefined;
  }

  /** The entries of the present stop, from here back to the one that began it (-1), or on to its end (1). */
  *inStop(direction: 1 | -1): Generator<DecodedEntry> {
    for (const entry of this.from(direction > 0 ? this.current : this.current - 1, direction)) {
      if (entry.isBoundary && direction > 0) return;
      yield entry;
      if (entry.isBoundary) return;
    }
  }

  /** The run is to get the recorded bytes of this exchange. */
  match(exchange: Exchange): void {
    this.skipTo(exchange.start);
    exchange.state = 'matched';
    this.taken = exchange.start + 1;
  }

  /** The run does without the recorded bytes of every request before this index. */
  skipTo(end: number): void {
    for (let index = this.current; index < end; index++) {
      const exchange = sentBy(this.entries[index] as DecodedEntry);
      if (!exchange) continue;
      exchange.state = 'skipped';
      this.hasSkippedFault ||= exchange.isRecovery || exchange.hasDuplicate === true;
      this.taken = index + 1;
    }
  }

  *from(start: number, direction: 1 | -1): Generator<DecodedEntry> {
    for (let index = start; index >= 0 && index < this.entries.length; index += direction)
      yield this.entries[index] as DecodedEntry;
  }

  private get current(): number {
    return Math.max(this.position, this.taken);
  }
}

export function find<T>(items: Iterable<T>, isWanted: (item: T) => boolean): T | undefined {
  for (const item of items) if (isWanted(item)) return item;
  return undefined;
}

/** A thread that is not named may be any. */
export function isSameThread(one: string | undefined, other: string | undefined): boolean {
  return one === undefined || other === undefined || one === other;
}
