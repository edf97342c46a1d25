import { resolve } from 'node:path';
import { DeviceError } from '../../common/errors.js';
import type { Link } from '../link.js';
import { Child, ChildLink, START_DEADLINE_MS } from '../process/child.js';
import { SocketLink } from '../tcp.js';
import { openChardevs, type Sockets } from './chardevs.js';
import { chooseProgram, type Processor } from './programs.js';

interface QemuBoard {
  readonly machine: string;
  /** The machine's own number, if undefined. */
  readonly cores: number | undefined;
  /** The firmware to boot. */
  readonly elf: (Processor & { readonly path: string }) | undefined;
}

const OPTIONS = [
  '-S',
  ...['-display', '-monitor', '-nic'].flatMap((device) => [device, 'none']),
  ...['-gdb', 'chardev:gdb', '-serial', 'chardev:uart', '-mon', 'chardev=qmp,mode=control'],
];

class QemuLink extends ChildLink {
  readonly console: Link;
  private readonly control: Link;

  constructor(child: Child, sockets: Sockets, name: string) {
    super(child, new SocketLink(sockets.gdb, name), name);
    this.control = new SocketLink(sockets.qmp, name);
    const uart = new SocketLink(sockets.uart, name);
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
  }

  /** QEMU answers on its control line only once it has built the machine and loaded the firmware. */
  untilReady(signal: AbortSignal | undefined): Promise<boolean | undefined> {
    let answer = '';
    this.control.listen({
      receive: (bytes) => {
        if (!answer.includes('"return"')) answer += bytes;
        this.child.changes.notify();
      },
      lose: () => undefined,
    });
    this.control.send(Buffer.from('{"execute":"qmp_capabilities"}\n'));
    return this.child.until(() => answer.includes('"return"'), START_DEADLINE_MS, signal);
  }

  protected async release(): Promise<void> {
    await this.child.kill();
    await Promise.all([this.stub, this.console, this.control].map((line) => line.close()));
  }
}

/** Starts a QEMU of our own, halted. Closing the link stops it. */
export async function openQemu({ machine, cores, elf }: QemuBoard, signal?: AbortSignal): Promise<Link> {
  const name = `qemu:${machine}`;
  const program = await chooseProgram(machine, elf);
  const chardevs = await openChardevs();
  let child: Child | undefined;
  let link: QemuLink | undefined;
  try {
    child = new Child({
      title: 'QEMU',
      path: program.path,
      args: [
        ...['-machine', machine, ...chardevs.args, ...OPTIONS],
        ...(cores ? ['-smp', String(cores)] : []),
        ...program.options(machine, elf && resolve(elf.path)),
      ],
      sockets: chardevs.inherited,
      // The cause comes first, and may be followed by a dump of the registers.
      errorLines: (lines) => lines.filter((line) => !line.includes('warning:')).slice(0, 1),
    });
    const sockets = await chardevs.accept(child, START_DEADLINE_MS, signal);
    link = sockets && new QemuLink(child, sockets, name);
    if (link && (await link.untilReady(signal))) return link;
    const why = child.describe(`was not ready within ${START_DEADLINE_MS} ms`);
    throw new DeviceError(
      'LINK',
      `cannot start ${name}: ${why}; check that the options and the ELF file suit the machine`,
    );
  } catch (error) {
    await (link ? link.close() : child?.kill());
    throw error;
  } finally {
    chardevs.close();
  }
}
