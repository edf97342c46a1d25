import { lookup, lookupService } from 'node:dns/promises';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, isIP, type Socket } from 'node:net';
import { type Eval, wait } from '../../runtime/fiber.js';
import { list } from '../../values/list.js';
import { flag, type Value } from '../../values/value.js';
import type { Direction, Driver, DriverOptions } from '../driver.js';
import { badChannelOption } from '../options.js';
import { errnoOf, posixError, reasonOf, systemError } from '../posix.js';
import { afterPolling, delay, Notifier, waitForAny } from '../waiting.js';
import { StreamDriver } from './stream.js';

const NAME_LOOKUP_MS = 2000;

interface Endpoint {
  readonly address: string | undefined;
  readonly port: number | undefined;
}

/** A socket that listens on every address sees an IPv4 peer as an IPv4-mapped IPv6 address. */
export function plainAddress(address = ''): string {
  return address.replace(/^::ffff:(?=\d+\.)/, '');
}

/** The address, the host's name and the port. */
function* describe({ address: given, port = 0 }: Endpoint): Eval<Value[]> {
  const address = plainAddress(given) || '0.0.0.0';
  if (address === '0.0.0.0' || address === '::') return [address, address, port];
  const deadline = new AbortController();
  try {
    const named = lookupService(address, port).catch(() => undefined);
    const answer = yield* wait(Promise.race([named, delay(NAME_LOOKUP_MS, deadline.signal)]));
    return [address, answer?.hostname ?? address, port];
  } finally {
    deadline.abort();
  }
}

interface SocketState {
  readonly isConnecting: boolean;
  readonly local: readonly Endpoint[];
  readonly peer: Endpoint | undefined;
  takeError(): string;
}

function socketOptions(state: SocketState): DriverOptions {
  function* get(name: string): Eval<Value> {
    const is = (option: string): boolean => name.length > 1 && option.startsWith(name);
    if (state.isConnecting) yield* wait(afterPolling());
    if (is('-error')) return state.takeError();
    if (is('-connecting')) return flag(state.isConnecting);
    if (!is('-peername') && !is('-sockname')) throw badChannelOption(name, ['-connecting', '-peername', '-sockname']);
    if (state.isConnecting) return '';
    if (is('-peername') && !state.peer) throw posixError("can't get peername", 'ENOTCONN');
    const words: Value[] = [];
    for (const end of is('-peername') ? [state.peer as Endpoint] : state.local) words.push(...(yield* describe(end)));
    return list(words);
  }
  return {
    get,
    *all(): Eval<Value> {
      const peer = state.peer || state.isConnecting ? ['-peername', yield* get('-peername')] : [];
      return list([...peer, '-sockname', yield* get('-sockname')]);
    },
  };
}

export class SocketDriver extends StreamDriver implements SocketState {
  readonly lineEnd = 'crlf';
  readonly options = socketOptions(this);
  local: readonly Endpoint[] = [{ address: undefined, port: undefined }];
  peer: Endpoint | undefined = undefined;

  constructor(socket: Socket) {
    super(socket);
    // Node forgets both ends once the peer has gone.
    const noteEnds = (): void => {
      this.local = [{ address: socket.localAddress, port: socket.localPort }];
      this.peer = { address: socket.remoteAddress, port: socket.remotePort };
    };
    if (socket.connecting) socket.once('connect', noteEnds);
    else noteEnds();
  }

  /** Starts to connect. The driver is ready for writing once that has succeeded or failed. */
  static connect(host: string, port: number, local: Endpoint): SocketDriver {
    const from = { localAddress: local.address, localPort: local.port };
    return new SocketDriver(
      connect({ host, port, ...from, allowHalfOpen: true, noDelay: true, autoSelectFamily: true }),
    );
  }

  *established(): Eval<void> {
    while (this.isConnecting) yield* waitForAny((signal) => [this.change.next(signal)]);
    if (!this.peer) throw this.failure;
  }

  get isConnecting(): boolean {
    return !this.peer && !this.hasFailed;
  }

  takeError(): string {
    const { failure } = this;
    this.failure = undefined;
    return failure ? reasonOf(errnoOf(failure)) : '';
  }

  override isReady(direction: Direction): boolean {
    return !this.isConnecting && super.isReady(direction);
  }

  override read(count: number): string | undefined {
    if (!this.peer && this.hasFailed) throw systemError('ENOTCONN');
    try {
      return super.read(count);
    } catch (thrown) {
      // A peer that closes without reading everything resets the connection, which Tcl takes for its end.
      if (errnoOf(thrown) !== 'ECONNRESET') throw thrown;
      return '';
    }
  }

  override write(bytes: string): number {
    if (!this.peer && this.hasFailed) throw systemError('ENOTCONN');
    return super.write(bytes);
  }

  closeSide(direction: Direction): undefined {
    if (direction === 'write') this.stream.end();
  }
}

/** A listening socket. It is ready for reading while connections wait to be accepted. */
export class ServerDriver implements Driver, SocketState {
  readonly options = socketOptions(this);
  readonly isConnecting = false;
  readonly peer = undefined;
  readonly arrivals: SocketDriver[] = [];
  private isRefusing = false;
  private readonly change = new Notifier();
  private readonly server = createServer({ allowHalfOpen: true, pauseOnConnect: true, noDelay: true }, (socket) => {
    if (this.isRefusing) socket.destroy();
    else this.arrivals.push(new SocketDriver(socket));
    this.change.notify();
  });

  async listen(port: number, host: string | undefined): Promise<void> {
    await once(this.server.listen({ port, host }), 'listening');
    // A connection that could not be accepted is no reason to stop.
    this.server.on('error', () => undefined);
  }

  get local(): Endpoint[] {
    const { address, port } = this.server.address() as AddressInfo;
    return (address === '::' ? ['0.0.0.0', '::'] : [address]).map((each) => ({ address: each, port }));
  }

  takeError(): string {
    return '';
  }

  read(): string {
    throw systemError('ENOTCONN');
  }

  write(): number {
    throw systemError('ENOTCONN');
  }

  isReady(): boolean {
    return this.arrivals.length > 0;
  }

  whenReady(_: Direction, signal: AbortSignal): Promise<void> {
    return this.change.next(signal);
  }

  /** For when no interpreter is left to accept connections. */
  refuseAll(): string {
    this.isRefusing = true;
    for (const arrival of this.arrivals.splice(0)) arrival.close();
    return '';
  }

  close(): undefined {
    this.server.close();
    this.refuseAll();
  }
}

/** A host's address, IPv4 if it has one. */
export async function addressOf(host: string): Promise<string> {
  if (isIP(host)) return host;
  const addresses = await lookup(host, { all: true });
  return (addresses.find(({ family }) => family === 4) ?? addresses[0])?.address ?? host;
}
