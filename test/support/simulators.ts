import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Starts the program afresh for each client of a loopback port, and joins the client to its standard streams. */
export async function serveProgram(program, args) {
  const children = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'ignore'] });
    children.add(child);
    socket.on('error', () => {}).on('close', () => child.kill('SIGKILL'));
    socket.pipe(child.stdin.on('error', () => {}));
    child.stdout.pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    spec: `tcp:127.0.0.1:${server.address().port},timeout=10000`,
    stop() {
      for (const child of children) child.kill('SIGKILL');
      server.close();
    },
  };
}

/** For a GDB server that listens on every interface: it gets a network of its own, and ends with its client. */
export function serveIsolated(port, command) {
  const relay = `socat - TCP:127.0.0.1:${port},nodelay,retry=1000,interval=0.02`;
  // mspdebug holds each reply back until TCP has acknowledged its `+`, which would take 40 ms.
  const network = 'ip link set lo up; ip route replace local 127.0.0.1 dev lo table local quickack 1';
  const script = `PATH=$PATH:/usr/sbin; ${network}; "$@" >&2 & exec ${relay}`;
  const namespaces = ['--map-root-user', '--net', '--pid', '--kill-child'];
  return serveProgram('unshare', [...namespaces, 'sh', '-c', script, 'sh', ...command]);
}
