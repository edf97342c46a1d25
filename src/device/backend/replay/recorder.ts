import { messageOf } from '../../common/errors.js';
import { REAL_CLOCK } from '../../common/waiting.js';
import type { Link } from '../../link/link.js';
import { formatEntry, type Heading, type Kind } from './format.js';
import { type Caller, isAcknowledgement, type Recording } from './recording.js';
import type { RecordingFile } from './recording-file.js';

/** Writes down what happens to one target. */
export class Recorder implements Recording {
  private readonly targetNumber: number;
  /** Entries wait here until the line has opened: a target that was never reached is left out. */
  private held: string | undefined = '';
  /** `now` changes only at an event, so that a replay can give the same times. */
  private lastEventAt = 0;

  constructor(
    private readonly file: RecordingFile,
    heading: Heading,
  ) {
    this.targetNumber = file.newTargetNumber();
    for (const kind of ['target', 'file', 'firmware'] as const) if (heading[kind]) this.write(kind, heading[kind]);
  }

  now(): number {
    return this.lastEventAt;
  }

  after(ms: number, callback: () => void): () => void {
    let isWanted = true;
    const cancel = REAL_CLOCK.after(ms, () => this.deliver('timeout', `${Math.round(ms)}`, callback, () => isWanted));
    return () => {
      isWanted = false;
      cancel();
    };
  }

  async perform<T>(caller: Caller, name: string, work: () => Promise<T>): Promise<T> {
    await this.untilDelivered(caller, name);
    const result = await work();
    // The board is real, so a full disk does not cut the run short.
    if (this.file.failure && name === 'disconnect') throw this.file.failure;
    return result;
  }

  async open(openLine: () => Promise<Link>): Promise<Link> {
    const line = await openLine().catch(async (error: unknown) => {
      await this.untilDelivered('refused', messageOf(error));
      throw error;
    });
    if (this.held) this.file.write(this.held);
    this.held = undefined;
    await this.untilDelivered('open', `${line.msPerByte}${line.console ? ' uart' : ''}`);
    return this.recorded(line);
  }

  private recorded(whole: Link): Link {
    let isOpen = true;
    const wrap = (line: Link, stream: '' | 'uart'): Link => ({
      msPerByte: line.msPerByte,
      clock: this,
      listen: (listener) =>
        line.listen({
          receive: (bytes) =>
            this.deliver(
              `${stream}<`,
              bytes,
              () => listener.receive(bytes),
              () => isOpen,
            ),
          // The UART goes with the stub's line, which tells the loss.
          lose: (error) =>
            line === whole &&
            this.deliver(
              'lost',
              error.message,
              () => listener.lose(error),
              () => isOpen,
            ),
        }),
      send: (bytes) => {
        if (!isAcknowledgement(bytes)) this.write(`${stream}>`, bytes);
        line.send(bytes);
      },
      close(): Promise<void> {
        isOpen = false;
        return line.close();
      },
    });
    return { ...wrap(whole, ''), ...(whole.console && { console: wrap(whole.console, 'uart') }) };
  }

  private untilDelivered(kind: Kind, data: string): Promise<void> {
    return new Promise((resolve) => this.deliver(kind, data, resolve));
  }

  private deliver(kind: Kind, data: Buffer | string, event: () => void, isStillWanted = () => true): void {
    setImmediate(() => {
      if (!isStillWanted()) return;
      this.lastEventAt = this.write(kind, data);
      event();
    });
  }

  /** Returns the entry's time. */
  private write(kind: Kind, data: Buffer | string): number {
    const ms = Math.round(performance.now());
    const entry = formatEntry(ms, this.targetNumber, kind, data);
    if (this.held === undefined) this.file.write(entry);
    else this.held += entry;
    return ms;
  }
}
