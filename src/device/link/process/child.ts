import type { Socket } from 'node:net';
import { stripVTControlCharacters } from 'node:util';
import { DeviceError, messageOf, quote, systemCodeOf } from '../../common/errors.js';
import { Notifier, REAL_CLOCK } from '../../common/waiting.js';
import type { Link, LinkListener } from '../link.js';
import { EXIT_DEADLINE_MS, type Guarded, startGuarded } from './guard.js';

export const START_DEADLINE_MS = 30_000;
/** A program that ends closes its sockets first. This is less than the default deadline of a reply. */
const HANG_UP_DEADLINE_MS = 1000;
const MAX_OUTPUT_CHARACTERS = 1 << 16;
const MAX_ERROR_CHARACTERS = 600;

export interface Launch {
  /** What messages call the program. */
  readonly title: string;
  readonly path: string;
  readonly args: readonly string[];
  /** How many socket pairs it inherits, from descriptor 3 on. */
  readonly sockets?: number;
  /** Chooses, from the lines that it printed, those that say why it failed. */
  errorLines(lines: string[]): string[];
}

/** A program that we started for a link: an emulator, or a probe's server. */
export class Child {
  /** Notified when it prints or ends. */
  readonly changes = new Notifier();
  private readonly process: Guarded;
  private printed = '';
  /** How it ended, once it has. */
  private ending: string | undefined;

  constructor(private readonly launch: Launch) {
    const { path, args, sockets = 0 } = launch;
    try {
      this.process = startGuarded(path, args, ['ignore', ...Array<'pipe'>(2 + sockets).fill('pipe')]);
    } catch (error) {
      const why = systemCodeOf(error) ?? messageOf(error);
      throw new DeviceError('LINK', `cannot run ${quote(path)} (${why}); give the program itself, not a batch file`);
    }
    const { child } = this.process;
    for (const stream of [child.stdout, child.stderr])
      stream?.setEncoding('utf8').on('data', (text: string) => {
        this.printed += text;
        // Waiters look first, so that no line is dropped unseen.
        this.changes.notify();
        this.printed = this.printed.slice(-MAX_OUTPUT_CHARACTERS);
      });
    const end = (how: string): void => {
      this.ending ??= how;
      this.changes.notify();
    };
    // Something that it started may hold its output open for good.
    child.on('exit', () => {
      const cancel = REAL_CLOCK.after(EXIT_DEADLINE_MS, () => {
        for (const stream of child.stdio) stream?.destroy();
      });
      child.on('close', cancel);
    });
    child.on('error', (error) => end(error.message));
    child.on('close', (status, signal) => end(signal ?? `status ${status}`));
  }

  /** The end of what it has printed on both streams, without colours. */
  get output(): string {
    return stripVTControlCharacters(this.printed);
  }

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  get hasSucceeded(): boolean {
    return this.ending === 'status 0';
  }

  socket(descriptor: number): Socket {
    return this.process.child.stdio[descriptor] as Socket;
  }

  /** What `look` finds; undefined if the program ends first, or `ms` pass. */
  async until<T>(look: () => T | undefined | false, ms: number, signal?: AbortSignal): Promise<T | undefined> {
    const found = await this.changes.until(() => look() || this.hasEnded, ms, signal);
    return found === true ? look() || undefined : found;
  }

  async untilEnded(ms = EXIT_DEADLINE_MS, signal?: AbortSignal): Promise<void> {
    await this.changes.until(() => this.ending, ms, signal);
  }

  /** `OpenOCD ended (status 1), saying "..."`. If it still runs, `otherwise` says what it did. */
  describe(otherwise: string): string {
    const lines = this.output.split(/[\r\n]+/).flatMap((line) => line.trim() || []);
    const words = this.launch.errorLines(lines).join(' | ');
    const saying = words ? `, saying ${quote(words, MAX_ERROR_CHARACTERS)}` : '';
    return `${this.launch.title} ${this.ending ? `ended (${this.ending})` : otherwise}${saying}`;
  }

  /** Lets it release what it holds, but not for long. */
  async stop(): Promise<void> {
    this.process.signal('SIGTERM');
    await this.untilEnded();
    await this.kill();
  }

  async kill(): Promise<void> {
    this.process.signal('SIGKILL');
    await this.untilEnded();
  }
}

/** The line to the stub of a program that we started. When it is lost, the program's last output says why. */
export abstract class ChildLink implements Link {
  readonly msPerByte = 0;
  private closing: Promise<void> | undefined;

  constructor(
    protected readonly child: Child,
    protected readonly stub: Link,
    private readonly name: string,
  ) {}

  /** Ends the program, and closes the lines to it. */
  protected abstract release(): Promise<void>;

  listen(listener: LinkListener): void {
    this.stub.listen({
      receive: (bytes) => this.closing ?? listener.receive(bytes),
      lose: async () => {
        await this.child.untilEnded(HANG_UP_DEADLINE_MS);
        if (this.closing) return;
        const why = this.child.describe('hung up');
        void this.close();
        listener.lose(new DeviceError('LINK', `lost ${this.name}: ${why}; the next command starts it afresh`));
      },
    });
  }

  send(bytes: Buffer): void {
    this.stub.send(bytes);
  }

  close(): Promise<void> {
    this.closing ??= this.release();
    return this.closing;
  }
}
