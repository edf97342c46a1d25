import { messageOf } from '../../common/errors.js';
import { REAL_CLOCK } from '../../common/waiting.js';
import type { Link } from '../../link/link.js';
import { formatEntry, type Heading, type Kind } from './format.js';
import { type Caller, isAcknowledgement, type Recording } from './recording.js';
import type { RecordingFile } from './recording-file.js';

/** Writes down what happens to one target. */
export class Recorder implements Recording {
  private readonly track: number;
  /** Entries wait here until the line has opened: a target that was never reached leaves no trace. */
  private held: string | undefined = '';
  /** Time stands still between events, so that a replay can tell the same times. */
  private lastEventAt = 0;

  constructor(
    private readonly file: RecordingFile,
    heading: Heading,
  ) {
    this.track = file.newTrack();
    for (const kind of ['target', 'file', 'firmware'] as const) if (heading[kind]) this.write(kind, heading[kind]);
  }

  now(): number {
    return this.lastEventAt;
  }

  after(ms: number, callback: () => void): () => void {
    let isWanted = true;
    const cancel = REAL_CLOCK.after(ms, () => this.admit('timeout', `${Math.round(ms)}`, callback, () => isWanted));
    return () => {
      isWanted = false;
      cancel();
    };
  }

  async perform<T>(caller: Caller, name: string, work: () => Promise<T>): Promise<T> {
    await this.untilAdmitted(caller, name);
    const result = await work();
    // The board is real, so a full disk does not cut the run short.
    if (this.file.failure && name === 'disconnect') throw this.file.failure;
    return result;
  }

  async open(openLine: () => Promise<Link>): Promise<Link> {
    const line = await openLine().catch(async (error: unknown) => {
      await this.untilAdmitted('refused', messageOf(error));
      throw error;
    });
    if (this.held) this.file.write(this.held);
    this.held = undefined;
    await this.untilAdmitted('open', `${line.msPerByte}${line.console ? ' uart' : ''}`);
    return this.tap(line);
  }

  private tap(whole: Link): Link {
    let isOpen = true;
    const tapped = (line: Link, stream: '' | 'uart'): Link => ({
      msPerByte: line.msPerByte,
      clock: this,
      listen: (listener) =>
        line.listen({
          receive: (bytes) =>
            this.admit(
              `${stream}<`,
              bytes,
              () => listener.receive(bytes),
              () => isOpen,
            ),
          // The UART goes with the stub's line, which tells the loss.
          lose: (error) =>
            line === whole &&
            this.admit(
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
    return { ...tapped(whole, ''), ...(whole.console && { console: tapped(whole.console, 'uart') }) };
  }

  private untilAdmitted(kind: Kind, data: string): Promise<void> {
    return new Promise((resolve) => this.admit(kind, data, resolve));
  }

  private admit(kind: Kind, data: Buffer | string, happen: () => void, isStillWanted = () => true): void {
    setImmediate(() => {
      if (!isStillWanted()) return;
      this.lastEventAt = this.write(kind, data);
      happen();
    });
  }

  /** Returns the entry's time. */
  private write(kind: Kind, data: Buffer | string): number {
    const ms = Math.round(performance.now());
    const entry = formatEntry(ms, this.track, kind, data);
    if (this.held === undefined) this.file.write(entry);
    else this.held += entry;
    return ms;
  }
}
