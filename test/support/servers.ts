import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { Deframer, frame } from '../../src/device/backend/gdb/framing.js';

/** A TCP server on loopback for the length of a test. Returns its target spec. */
export async function serve(onSocket) {
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('error', () => {}));
    onSocket(socket);
  });
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `tcp:127.0.0.1:${server.address().port}`;
}

export function onFrames(socket, handle) {
  const deframer = new Deframer();
  socket.on('data', (bytes) => deframer.push(bytes).forEach(handle));
}

/** A stub whose replies come from `answer(payload, socket)`: a payload, or undefined for an acknowledgement alone. */
export function scriptedStub(answer) {
  return serve((socket) =>
    onFrames(socket, async ({ kind, payload }) => {
      if (kind !== 'packet') return;
      socket.write('+');
      const reply = await answer(payload, socket);
      if (reply !== undefined) socket.write(frame(reply));
    }),
  );
}

/** Stands between the client and a server on loopback. `join(client, server)` carries the bytes. */
export function proxy(port, join) {
  return serve((client) => {
    const server = connect({ host: '127.0.0.1', port, noDelay: true }).on('error', () => {});
    client.on('close', () => server.destroy());
    server.on('close', () => client.destroy());
    join(client, server);
  });
}

/** Makes a real stub look poorer: the packets that match are answered as unknown, and never reach it. */
export function withoutPackets(port, hidden) {
  return proxy(port, (client, server) => {
    server.pipe(client);
    onFrames(client, ({ kind, payload, text }) => {
      if (kind !== 'packet') server.write(text, 'latin1');
      else server.write(frame(hidden.test(payload) ? 'vMustReplyEmpty' : payload));
    });
  });
}

/** A port on loopback that was free a moment ago. */
export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
