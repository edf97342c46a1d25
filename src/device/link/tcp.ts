import { connect, type Socket } from 'node:net';
import { DeviceError, messageOf, systemCodeOf } from '../common/errors.js';
import { CLOSE_DEADLINE_MS, type Link, type LinkListener } from './link.js';

const KEEP_ALIVE_MS = 5000;

export class SocketLink implements Link {
  readonly msPerByte = 0;
  private listener: LinkListener | undefined;
  private cause = 'closed by the other end';

  constructor(
    private readonly socket: Socket,
    private readonly name: string,
  ) {
    socket.on('error', (error) => {
      this.cause = systemCodeOf(error) ?? error.message;
    });
  }

  listen(listener: LinkListener): void {
    const report = (): void =>
      this.listener?.lose(
        new DeviceError('LINK', `lost ${this.name} (${this.cause}); check that the server is running`),
      );
    this.listener = listener;
    this.socket.on('data', (bytes: Buffer) => this.listener?.receive(bytes));
    if (this.socket.closed) report();
    else this.socket.once('close', report);
  }

  send(bytes: Buffer): void {
    this.socket.write(bytes);
    this.socket.uncork();
  }

  sendWithNext(bytes: Buffer): void {
    if (this.socket.writableCorked === 0) {
      this.socket.cork();
      setImmediate(() => this.socket.uncork());
    }
    this.socket.write(bytes);
  }

  close(): Promise<void> {
    return this.closeBy(() => this.socket.destroySoon(), CLOSE_DEADLINE_MS);
  }

  /** As `close`, but waits for the other end to close too. */
  finish(deadlineMs: number): Promise<void> {
    return this.closeBy(() => this.socket.resume().end(), deadlineMs);
  }

  private async closeBy(begin: () => void, deadlineMs: number): Promise<void> {
    this.listener = undefined;
    if (this.socket.closed) return;
    const timer = setTimeout(() => this.socket.destroy(), deadlineMs);
    const closed = new Promise((resolve) => this.socket.once('close', resolve));
    begin();
    await closed;
    clearTimeout(timer);
  }
}

function explain(error: unknown): string {
  switch (systemCodeOf(error)) {
    case 'ECONNREFUSED':
      return 'connection refused; start the server, and check its port';
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return 'unknown host; check its name';
    default:
      return `${systemCodeOf(error) ?? messageOf(error)}; check the address and the network`;
  }
}

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export function openTcp(name: string, { host, port }: Endpoint, timeoutMs: number): Promise<SocketLink> {
  return new Promise((resolve, reject) => {
    // Packets are small and each waits for the last, so they must not be held back to be merged.
    const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
    const timer = setTimeout(() => socket.destroy(new Error(`no answer within ${timeoutMs} ms`)), timeoutMs);
    socket.once('error', (error) => {
      clearTimeout(timer);
      reject(new DeviceError('LINK', `cannot connect to ${name}: ${explain(error)}`));
    });
    socket.once('connect', () => {
      clearTimeout(timer);
      resolve(new SocketLink(socket, name));
    });
  });
}
