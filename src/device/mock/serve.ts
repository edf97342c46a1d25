import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { DeviceError, messageOf, systemCodeOf } from '../common/errors.js';
import { Lock } from '../common/lock.js';
import type { Dialect } from './dialects/dialect.js';
import { dialectOf } from './dialects/index.js';
import type { MockCore } from './mock-core.js';
import { MockStub } from './mock-stub.js';
import { newCore } from './open.js';
import type { MockSpec } from './spec.js';

/** The stub lets its client read and write all, and asks for no password. */
const LOOPBACK = '127.0.0.1';

/** Each client gets a stub of its own, with no breakpoints, and finds the core halted where the last one left it. */
async function serveClient(socket: Socket, core: MockCore, dialect: Dialect): Promise<void> {
  if (socket.destroyed) return;
  const stub = new MockStub(core, dialect, (bytes) => socket.write(bytes));
  socket.on('data', (bytes) => stub.receive(bytes)).resume();
  await new Promise((resolve) => socket.once('close', resolve));
  stub.die();
}

/** Serves one client at a time. Others wait their turn. Port 0 stands for any free one. */
export async function serveMock(spec: MockSpec, port: number): Promise<Server> {
  const core = await newCore(spec);
  const dialect = dialectOf(spec.settings.stub?.name);
  const lock = new Lock();
  const server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    socket.on('error', () => undefined);
    void lock.run(() => serveClient(socket, core, dialect));
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const cause = systemCodeOf(error) === 'EADDRINUSE' ? 'another program has it' : messageOf(error);
    throw new DeviceError('USAGE', `cannot listen on port ${port}: ${cause}; try another, or 0 for any free one`);
  }
  return server;
}
