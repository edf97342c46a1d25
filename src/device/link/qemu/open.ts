import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import { DeviceError, quote } from '../../common/errors.js';
import { Notifier } from '../../common/waiting.js';
import type { Link, LinkListener } from '../link.js';
import { SocketLink } from '../tcp.js';
import { startGuarded } from './guard.js';
import { chooseProgram, type Processor } from './programs.js';

interface QemuBoard {
  readonly machine: string;
  /** The machine's own number, if undefined. */
  readonly cores: number | undefined;
  /** The firmware to boot. */
  readonly elf: (Processor & { readonly path: string }) | undefined;
}

const START_DEADLINE_MS = 30_000;
const EXIT_DEADLINE_MS = 2000;
const MAX_COMPLAINT_CHARACTERS = 1 << 16;
/** Socket pairs that QEMU inherits. They have no port and no path, so nobody else can reach them. */
const DESCRIPTORS = { gdb: 3, uart: 4, qmp: 5 } as const;
const OPTIONS = [
  '-S',
  ...['-display', '-monitor', '-nic'].flatMap((device) => [device, 'none']),
  ...Object.entries(DESCRIPTORS).flatMap(([id, descriptor]) => ['-chardev', `socket,id=${id},fd=${descriptor}`]),
  ...['-gdb', 'chardev:gdb', '-serial', 'chardev:uart', '-mon', 'chardev=qmp,mode=control'],
];

class QemuLink implements Link {
  readonly msPerByte = 0;
  readonly console: Link;
  private readonly stub: Link;
  private readonly control: Link;
  private readonly changes = new Notifier();
  private complaints = '';
  /** How QEMU ended, once it has. */
  private ending: string | undefined;
  private isClosed = false;

  constructor(
    private readonly child: ChildProcess,
    private readonly name: string,
  ) {
    const line = (descriptor: number): Link => new SocketLink(child.stdio[descriptor] as Socket, name);
    this.stub = line(DESCRIPTORS.gdb);
    this.control = line(DESCRIPTORS.qmp);
    const uart = line(DESCRIPTORS.uart);
    this.console = {
      msPerByte: 0,
      listen: (listener) => uart.listen(listener),
      close: () => uart.close(),
      send: (bytes) => {
        uart.send(bytes);
        // QEMU does not notice that the firmware has switched its receiver on until something else wakes it.
        this.control.send(Buffer.from('{"execute":"query-status"}\n'));
      },
    };
    child.stderr?.on('data', (bytes: Buffer) => {
      this.complaints = (this.complaints + bytes).slice(-MAX_COMPLAINT_CHARACTERS);
    });
    const end = (how: string): void => {
      this.ending ??= how;
      this.changes.notify();
    };
    child.on('error', (error) => end(error.message));
    child.on('close', (status, signal) => end(signal ?? `status ${status}`));
  }

  /** QEMU answers on its control line only once it has built the machine and loaded the firmware. */
  async untilReady(signal: AbortSignal | undefined): Promise<void> {
    let answer = '';
    this.control.listen({
      receive: (bytes) => {
        if (!answer.includes('"return"')) answer += bytes;
        this.changes.notify();
      },
      lose: () => undefined,
    });
    this.control.send(Buffer.from('{"execute":"qmp_capabilities"}\n'));
    const isReady = await this.changes.until(
      () => this.ending ?? answer.includes('"return"'),
      START_DEADLINE_MS,
      signal,
    );
    if (isReady === true) return;
    const why = this.ending ? this.lastWords() : `QEMU was not ready within ${START_DEADLINE_MS} ms`;
    throw new DeviceError(
      'LINK',
      `cannot start ${this.name}: ${why}; check that the options and the ELF file suit the machine`,
    );
  }

  listen(listener: LinkListener): void {
    this.stub.listen({
      receive: (bytes) => listener.receive(bytes),
      lose: async () => {
        await this.untilEnded();
        if (!this.isClosed)
          listener.lose(
            new DeviceError('LINK', `lost ${this.name}: ${this.lastWords()}; the next command starts it afresh`),
          );
      },
    });
  }

  send(bytes: Buffer): void {
    this.stub.send(bytes);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.child.kill('SIGKILL');
    await this.untilEnded();
    await Promise.all([this.stub, this.console, this.control].map((line) => line.close()));
  }

  private async untilEnded(): Promise<void> {
    await this.changes.until(() => this.ending, EXIT_DEADLINE_MS);
  }

  /** The cause comes first, and may be followed by a dump of the registers. */
  private lastWords(): string {
    const cause = this.complaints.split('\n').find((line) => line.trim() !== '' && !line.includes('warning:'));
    return `QEMU ended (${this.ending ?? 'it hung up'})${cause ? `, saying ${quote(cause.trim(), 300)}` : ''}`;
  }
}

/** Starts a QEMU of our own, halted. Closing the link stops it. */
export async function openQemu({ machine, cores, elf }: QemuBoard, signal?: AbortSignal): Promise<Link> {
  const name = `qemu:${machine}`;
  if (process.platform === 'win32')
    throw new DeviceError(
      'USAGE',
      `cannot start ${name} on Windows; run QEMU with -S -gdb tcp:localhost:1234, and use tcp:`,
    );
  const program = await chooseProgram(machine, elf);
  const options = [
    ...['-machine', machine, ...OPTIONS],
    ...(cores ? ['-smp', String(cores)] : []),
    ...program.options(machine, elf && resolve(elf.path)),
  ];
  // Detached, so that Ctrl-C at the terminal reaches us alone.
  const child = startGuarded(() =>
    spawn(program.name, options, { stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe', 'pipe'], detached: true }),
  );
  const link = new QemuLink(child, name);
  try {
    await link.untilReady(signal);
    return link;
  } catch (error) {
    await link.close();
    throw error;
  }
}
