import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { DeviceError, messageOf, quote } from '../common/errors.js';
import { Lock } from '../common/lock.js';
import { CLOSE_DEADLINE_MS, type Link, type LinkListener } from './link.js';

/** What the native binding's ports and the mock binding's have in common. */
export interface Port {
  read(buffer: Buffer, offset: number, length: number): Promise<{ bytesRead: number }>;
  write(bytes: Buffer): Promise<void>;
  drain(): Promise<void>;
  close(): Promise<void>;
}

export interface SerialSettings {
  readonly baud: number;
  readonly parity: 'none' | 'even' | 'odd';
  readonly stopbits: 1 | 2;
  readonly flow: 'none' | 'rtscts' | 'xonxoff';
  readonly dtr: boolean;
  readonly rts: boolean;
  /** Whether the modem lines drop when the port is closed. */
  readonly hupcl: boolean;
}

/** With a parity bit or a second stop bit. */
const BITS_PER_BYTE = 11;
const LIVENESS_INTERVAL_MS = 250;
/** A port that was closed a moment ago can still be locked. */
const BUSY_RETRY_MS = 300;
const STTY_DEADLINE_MS = 5000;
const BUSY = /lock|busy|temporarily unavailable|access denied/i;

export function msPerByteAt(baud: number): number {
  return (BITS_PER_BYTE * 1000) / baud;
}

export class SerialLink implements Link {
  readonly msPerByte: number;
  private readonly writes = new Lock();
  private listener: LinkListener | undefined;
  private liveness: NodeJS.Timeout | undefined;

  constructor(
    private readonly port: Port,
    private readonly name: string,
    baud: number,
  ) {
    this.msPerByte = msPerByteAt(baud);
  }

  listen(listener: LinkListener): void {
    this.listener = listener;
    this.readAll().catch((error) => this.fail(error));
    // The binding can miss an unplugged port until it is written to, but draining one fails.
    this.liveness = setInterval(() => this.queue(() => this.port.drain()), LIVENESS_INTERVAL_MS).unref();
  }

  private async readAll(): Promise<void> {
    const buffer = Buffer.allocUnsafe(16384);
    while (this.listener) {
      const { bytesRead } = await this.port.read(buffer, 0, buffer.length);
      this.listener?.receive(Buffer.from(buffer.subarray(0, bytesRead)));
    }
  }

  send(bytes: Buffer): void {
    this.queue(() => this.port.write(bytes));
  }

  private queue(operation: () => Promise<void>): void {
    this.writes.run(operation).catch((error) => this.fail(error));
  }

  private fail(error: unknown): void {
    const cause = messageOf(error)
      .replace(/^Error:? /, '')
      .replace(/^(EBADF|EIO|ENXIO)\b.*|^bad file descriptor.*/i, 'the port has gone');
    const { listener } = this;
    this.listener = undefined;
    listener?.lose(new DeviceError('LINK', `lost ${this.name} (${cause}); check the cable and the board's power`));
  }

  async close(): Promise<void> {
    this.listener = undefined;
    clearInterval(this.liveness);
    const drained = this.writes.run(() => this.port.drain()).catch(() => undefined);
    await Promise.race([drained, sleep(CLOSE_DEADLINE_MS, undefined, { ref: false })]);
    await this.port.close().catch(() => undefined);
  }
}

/** The binding reports only text, in the words of each system. */
function explain(cause: string, path: string): string {
  if (/no such file|not found|no such device/i.test(cause))
    return 'no such port; check the cable, and see "pmemsh ports" for those that are there';
  if (BUSY.test(cause)) return 'the port is busy; close the terminal or debugger that has it open';
  if (/permission denied|not permitted/i.test(cause))
    return `permission denied; join the group that owns the port (see "ls -l ${path}", often dialout) and log in again`;
  if (/inappropriate ioctl/i.test(cause)) return NOT_A_PORT;
  return `${cause.replace(/^Error:? /, '')}; check the port and its settings`;
}

const NOT_A_PORT = 'it is not a serial port; see "pmemsh ports" for those that are';

function isOrdinaryFile(path: string): boolean {
  try {
    return process.platform !== 'win32' && !statSync(path).isCharacterDevice();
  } catch {
    return false;
  }
}

/** Outside Windows the binding can set `hupcl`, but never clears it. */
async function keepLinesOnClose(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const { execFile } = await import('node:child_process');
  const words = [process.platform === 'linux' ? '-F' : '-f', path, '-hupcl'];
  await new Promise((resolve) => execFile('stty', words, { timeout: STTY_DEADLINE_MS }, resolve));
}

export async function openSerial(path: string, settings: SerialSettings): Promise<Link> {
  const failure = (why: string): DeviceError => new DeviceError('LINK', `cannot open ${quote(path)}: ${why}`);
  // The binding would open it, and our first packet would overwrite it.
  if (isOrdinaryFile(path)) throw failure(NOT_A_PORT);
  const { SerialPort } = await import('serialport');
  const { baud, parity, stopbits, flow, dtr, rts, hupcl } = settings;
  const software = flow === 'xonxoff';
  const options = {
    // The binding puts `\\.\` before every name on Windows, so one that has it already would fail.
    path: path.replace(/^\\\\\.\\(?=COM\d+$)/i, ''),
    baudRate: baud,
    parity,
    stopBits: stopbits,
    rtscts: flow === 'rtscts',
    xon: software,
    xoff: software,
    // On Windows the binding takes this for whether opening raises DTR.
    hupcl: process.platform === 'win32' ? hupcl && dtr : hupcl,
  };
  for (const giveUpAt = performance.now() + BUSY_RETRY_MS; ; await sleep(50)) {
    try {
      const port = await SerialPort.binding.open(options);
      if (!hupcl) await keepLinesOnClose(path);
      // Without low latency, an FTDI adapter holds each reply for 16 ms. A pseudo-terminal has none of these to set.
      const lines = { dtr, rts, lowLatency: true };
      await port.set(lines).catch(() => undefined);
      return new SerialLink(port, path, baud);
    } catch (error) {
      if (!BUSY.test(messageOf(error).replaceAll(path, '')) || performance.now() > giveUpAt)
        throw failure(explain(messageOf(error).replaceAll(path, 'it'), path));
    }
  }
}
