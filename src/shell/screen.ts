import { closeSync, openSync, writeSync } from 'node:fs';
import { devNull } from 'node:os';
import { display } from '../commands/framework/display.js';
import type { LiveLines } from '../commands/framework/progress.js';

/** A command that is quicker than this shows nothing. */
const QUIET_MS = 300;
const REDRAW_MS = 100;
/** After this many writes in one tick, the rest of the tick's output is buffered. */
const BURST_WRITES = 200;
const MAX_HELD_BYTES = 2 ** 15;
const [WRAP_OFF, WRAP_ON] = ['\x1b[?7l', '\x1b[?7h'];

export const ERASE_BELOW = '\r\x1b[J';

export function cursorUp(rows: number): string {
  return rows > 0 ? `\x1b[${rows}A` : '';
}

export function canDrawOn(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}

export function wantsColour(): boolean {
  return canDrawOn(process.stdout) && !process.env.NO_COLOR;
}

/** Several times cheaper than the stream. Returns the bytes written; the stream takes the rest, or the error. */
function writeDirectly(bytes: Uint8Array): number {
  const { stdout } = process;
  if (stdout.isTTY || stdout.writableLength > 0) return 0;
  try {
    return writeSync(stdout.fd, bytes);
  } catch {
    return 0;
  }
}

/** Standard output and standard error. At a terminal, live lines stay below whatever else is written. */
export class Screen {
  /** What has been written since the last newline. */
  unfinishedLine = '';
  /** A script owns standard output, and may close it. */
  isScripted = false;
  private liveRows = 0;
  private held = '';
  private writesThisTick = 0;

  /** Buffers bursts of output, to save a system call for each line. Returns whether it took the bytes. */
  hold(bytes: string): boolean {
    if (this.writesThisTick < BURST_WRITES) {
      if (!this.isScripted || process.stdout.isTTY) return false;
      if (this.writesThisTick++ === 0) queueMicrotask(() => this.endTick());
      return false;
    }
    this.held += bytes;
    if (this.held.length >= MAX_HELD_BYTES) this.release();
    return true;
  }

  private endTick(): void {
    this.writesThisTick = 0;
    this.release();
  }

  private release(): void {
    const { held } = this;
    if (held === '') return;
    this.held = '';
    this.write('stdout', Buffer.from(held, 'latin1'));
  }

  write(stream: 'stdout' | 'stderr', data: string | Uint8Array): void {
    this.release();
    if (data.length === 0) return;
    this.eraseLiveLines();
    const sent = stream === 'stdout' && this.isScripted && typeof data !== 'string' ? writeDirectly(data) : 0;
    if (sent < data.length) process[stream].write(data.slice(sent));
    if (!process[stream].isTTY) return;
    const text = this.unfinishedLine + (typeof data === 'string' ? data : Buffer.from(data).toString());
    this.unfinishedLine = text.slice(text.lastIndexOf('\n') + 1).slice(-display.columns());
  }

  /** On a line of its own, if this is a terminal. */
  writeLine(stream: 'stdout' | 'stderr', text: string): void {
    this.write(stream, `${process[stream].isTTY && this.unfinishedLine !== '' ? '\n' : ''}${text}\n`);
  }

  /** Gives the pipe's reader EOF. The descriptor is reopened on the null device, so that no file takes its place. */
  closeOutput(): void {
    this.release();
    if (!this.isScripted || process.stdout.isTTY || process.stdout.writableLength > 0) return;
    closeSync(process.stdout.fd);
    openSync(devNull, 'w');
  }

  /** Gives views the terminal's colours and width, if there is one. */
  adaptViews(): void {
    display.isTerminal = process.stdout.isTTY === true;
    if (!canDrawOn(process.stdout)) return;
    display.hasColour = wantsColour();
    display.columns = () => process.stdout.columns || 80;
  }

  /** The progress display of one command. */
  liveLines(): LiveLines {
    let nextDraw = performance.now() + QUIET_MS;
    let isShown = false;
    return {
      show: (draw): void => {
        // Not on an unfinished line, which erasing would remove too.
        if (performance.now() < nextDraw || this.unfinishedLine !== '' || !this.mayDrawLiveLines()) return;
        nextDraw = performance.now() + REDRAW_MS;
        isShown = true;
        const text = draw();
        this.eraseLiveLines();
        process.stderr.write(`${WRAP_OFF}${text}${WRAP_ON}`);
        this.liveRows = text.split('\n').length;
      },
      erase: (): void => {
        // An interrupted transfer may still report its last packet.
        nextDraw = Infinity;
        if (isShown) this.eraseLiveLines();
      },
    };
  }

  protected mayDrawLiveLines(): boolean {
    return canDrawOn(process.stderr);
  }

  private eraseLiveLines(): void {
    if (this.liveRows > 0) process.stderr.write(cursorUp(this.liveRows - 1) + ERASE_BELOW);
    this.liveRows = 0;
  }
}
