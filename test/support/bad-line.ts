import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { serve } from './servers.js';

/** Numbers from 0 up to `limit`, the same for each seed. */
export function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
}

/**
 * A serial cable to the stub at `port`. While `isFaulty`, about one in `oneIn` transmissions has a byte changed, dropped
 * or doubled, or is delayed or cut by unplugging. As with a UART, the stub never learns that the client has gone.
 */
export async function badLine(port, { seed, oneIn, maxDelayMs }) {
  const random = seededRandom(seed);
  const stub = connect({ host: '127.0.0.1', port, noDelay: true }).on('error', () => {});
  onTestFinished(() => stub.destroy());
  await once(stub, 'connect');
  const faults = { changed: 0, dropped: 0, doubled: 0, delayed: 0, unplugged: 0 };
  const kinds = ['changed', 'dropped', 'doubled', 'changed', 'dropped', 'doubled', 'delayed', 'delayed', 'unplugged'];
  const line = { isFaulty: false, faults, spec: '' };
  let client;

  function direction(destination) {
    let queue = Promise.resolve();
    return (bytes) => {
      const kind = line.isFaulty && random(oneIn) === 0 ? kinds[random(kinds.length)] : undefined;
      const at = kind && random(bytes.length);
      const byte = bytes[at];
      const replacement = kind && { changed: [byte ^ (1 + random(255))], dropped: [], doubled: [byte, byte] }[kind];
      const pieces = replacement ? [bytes.subarray(0, at), Buffer.from(replacement), bytes.subarray(at + 1)] : [bytes];
      const delayMs = kind === 'delayed' ? random(maxDelayMs) : 0;
      const [to, plugged] = [destination(), client];
      if (kind) faults[kind]++;
      queue = queue.then(async () => {
        if (delayMs > 0) await sleep(delayMs);
        to?.write(kind === 'unplugged' ? bytes.subarray(0, at) : Buffer.concat(pieces));
        if (kind === 'unplugged') plugged?.destroySoon();
      });
    };
  }

  stub.on(
    'data',
    direction(() => client),
  );
  const toStub = direction(() => stub);
  line.spec = await serve((socket) => {
    client = socket.on('data', toStub);
  });
  return line;
}
