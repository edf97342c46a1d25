import { DeviceError, quote } from '../../common/errors.js';
import { Child, ChildLink, START_DEADLINE_MS } from '../process/child.js';
import { findProgram } from '../process/find.js';
import { EXIT_DEADLINE_MS } from '../process/guard.js';
import { freePorts, LOOPBACK } from '../process/loopback.js';
import { openTcp, type SocketLink } from '../tcp.js';
import { jlink } from './jlink.js';
import { openocd } from './openocd.js';
import { probeRs } from './probe-rs.js';
import { pyocd } from './pyocd.js';
import type { ProbeSettings, Server, ServerName } from './server.js';

interface ServerSettings extends ProbeSettings {
  /** The program, in place of the one that is installed. */
  readonly server: string | undefined;
  /** How long it may take to start; 0 for the usual time. */
  readonly wait: number;
  readonly leave: 'running' | 'halted';
}

const SERVERS: Record<ServerName, Server> = { openocd, pyocd, 'probe-rs': probeRs, jlink };
const LAST_LINES = 5;
const CONNECT_INTERVAL_MS = 25;

class ServerLink extends ChildLink {
  constructor(
    child: Child,
    private readonly socket: SocketLink,
    name: string,
    private readonly server: Server,
    private readonly leave: ServerSettings['leave'],
  ) {
    super(child, socket, name);
  }

  protected async release(): Promise<void> {
    const { child, socket, server } = this;
    // The core stays halted only if such a server never sees us go.
    if (server.endsWithClient && this.leave === 'halted') await child.kill();
    // Our last packet may be a resume, which has no reply. Once the server closes its end, it has read that.
    await socket.finish(EXIT_DEADLINE_MS);
    if (server.endsWithClient) await child.untilEnded();
    await child.stop();
  }
}

function programOf(server: Server, name: string, chosen: string | undefined): string {
  const path = chosen === undefined ? findProgram(server.programs, server.folders?.()) : findProgram([chosen]);
  if (path) return path;
  const why =
    chosen === undefined
      ? `${server.programs[0]} is not on the PATH; install ${server.title}, or give its path with server=`
      : `${quote(chosen)} is not a program that can be run; check server=`;
  throw new DeviceError('LINK', `cannot start ${name}: ${why}`);
}

/** Undefined if the server ends, or `msLeft` runs out. probe-rs says that it is ready before it listens. */
async function connectWhenReady(
  child: Child,
  ready: RegExp,
  port: number,
  msLeft: () => number,
  signal: AbortSignal | undefined,
): Promise<SocketLink | undefined> {
  const line = await child.until(() => ready.exec(child.output) ?? undefined, msLeft(), signal);
  if (!line) return undefined;
  const endpoint = { host: LOOPBACK, port: Number(line[1] ?? port) };
  do {
    const socket = await openTcp('the server', endpoint, EXIT_DEADLINE_MS).catch(() => undefined);
    if (socket) return socket;
    await child.untilEnded(CONNECT_INTERVAL_MS, signal);
  } while (!child.hasEnded && msLeft() > 0);
  return undefined;
}

/** Starts a probe's GDB server, and connects to it. Closing the link stops it. */
export async function openServer(
  { kind, device }: { readonly kind: ServerName; readonly device: string },
  settings: ServerSettings,
  signal?: AbortSignal,
): Promise<ChildLink> {
  const name = `${kind}:${device}`;
  const server = SERVERS[kind];
  const path = programOf(server, name, settings.server);
  const waitMs = settings.wait || START_DEADLINE_MS;
  const giveUpAt = performance.now() + waitMs;
  const msLeft = (): number => Math.max(0, giveUpAt - performance.now());

  /** Runs the program until `outcome` has what it waits for. Failing that, the program is stopped. */
  async function run<T>(args: string[], outcome: (child: Child) => Promise<T | undefined>): Promise<T> {
    const errorLines = (lines: string[]): string[] => {
      const unusual = lines.filter((line) => !server.routine.test(line));
      return unusual.length > 0 ? unusual.slice(-LAST_LINES) : lines.slice(-1);
    };
    const child = new Child({ title: server.title, path, args, errorLines });
    try {
      const result = await outcome(child);
      if (result !== undefined) return result;
      const why = child.describe(`was not ready within ${waitMs} ms`);
      const advice = child.hasEnded
        ? 'check the address, and that the probe is plugged in and free; with several, give probe='
        : 'if it is only slow, raise wait=';
      throw new DeviceError('LINK', `cannot start ${name}: ${why}; ${advice}`);
    } catch (error) {
      await child.stop();
      throw error;
    }
  }

  const ask = (args: string[]): Promise<string> =>
    run(args, async (child) => {
      await child.untilEnded(msLeft(), signal);
      return child.hasSucceeded ? child.output : undefined;
    });
  const [port = 0] = await freePorts(1);
  return run(await server.args({ ...settings, device, port, ask }), async (child) => {
    const socket = await connectWhenReady(child, server.ready, port, msLeft, signal);
    return socket && new ServerLink(child, socket, name, server, settings.leave);
  });
}
