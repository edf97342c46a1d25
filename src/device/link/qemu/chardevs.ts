import type { Socket } from 'node:net';
import { Notifier } from '../../common/waiting.js';
import type { Child } from '../process/child.js';
import { LOOPBACK, listenOnLoopback } from '../process/loopback.js';

/** The ids of QEMU's lines to us: its stub, the first UART, and its control protocol. */
const IDS = ['gdb', 'uart', 'qmp'] as const;
const FIRST_DESCRIPTOR = 3;

export type Sockets = Record<(typeof IDS)[number], Socket>;

/** A way for QEMU to reach us. */
export interface Chardevs {
  readonly args: readonly string[];
  /** How many socket pairs QEMU must inherit. */
  readonly inherited: number;
  /** Undefined if QEMU ends first, or `ms` pass. */
  accept(child: Child, ms: number, signal?: AbortSignal): Promise<Sockets | undefined>;
  /** Stops waiting for QEMU. */
  close(): void;
}

function named(sockets: readonly Socket[]): Sockets {
  return Object.fromEntries(IDS.map((id, at) => [id, sockets[at]])) as Sockets;
}

/** They have no port and no path, so nobody else can reach them. */
const SOCKET_PAIRS: Chardevs = {
  args: IDS.flatMap((id, at) => ['-chardev', `socket,id=${id},fd=${FIRST_DESCRIPTOR + at}`]),
  inherited: IDS.length,
  accept: async (child) => named(IDS.map((_, at) => child.socket(FIRST_DESCRIPTOR + at))),
  close: () => undefined,
};

/** QEMU connects to us, and each port closes at its first connection, so none stays open while it runs. */
async function loopbackPorts(): Promise<Chardevs> {
  const sockets: (Socket | undefined)[] = IDS.map(() => undefined);
  let changes = new Notifier();
  const listeners = await Promise.all(
    IDS.map((_, at) =>
      listenOnLoopback((socket) => {
        listeners[at]?.server.close();
        sockets[at] ??= socket.on('error', () => undefined);
        changes.notify();
      }),
    ),
  );
  return {
    args: listeners.flatMap(({ port }, at) => [
      '-chardev',
      `socket,id=${IDS[at]},host=${LOOPBACK},port=${port},nodelay=on`,
    ]),
    inherited: 0,
    accept(child, ms, signal): Promise<Sockets | undefined> {
      changes = child.changes;
      return child.until(() => sockets.every((socket) => socket !== undefined) && named(sockets), ms, signal);
    },
    close(): void {
      for (const { server } of listeners) server.close();
    },
  };
}

/** A process on Windows cannot inherit a socket from Node. */
export async function openChardevs(): Promise<Chardevs> {
  return process.platform === 'win32' ? loopbackPorts() : SOCKET_PAIRS;
}
