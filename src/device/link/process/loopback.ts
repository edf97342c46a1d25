import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { DeviceError, messageOf } from '../../common/errors.js';

export const LOOPBACK = '127.0.0.1';

/** Listens on a loopback port of the system's choosing. */
export async function listenOnLoopback(onSocket?: (socket: Socket) => void): Promise<{ server: Server; port: number }> {
  const server = createServer({ noDelay: true }, onSocket);
  await once(server.listen(0, LOOPBACK), 'listening').catch((error: unknown) => {
    throw new DeviceError('LINK', `cannot listen on ${LOOPBACK}: ${messageOf(error)}; check the loopback interface`);
  });
  return { server, port: (server.address() as AddressInfo).port };
}

/** Different loopback ports that were free a moment ago. */
export async function freePorts(count: number): Promise<number[]> {
  const listeners = await Promise.all(Array.from({ length: count }, () => listenOnLoopback()));
  await Promise.all(listeners.map(({ server }) => once(server.close(), 'close')));
  return listeners.map(({ port }) => port);
}
