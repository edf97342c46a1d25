import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { openTcp } from '../../../src/device/link/tcp.js';

async function connected() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const accepted = once(server, 'connection');
  const link = await openTcp('stub', { host: '127.0.0.1', port: server.address().port }, 5000);
  const [stub] = await accepted;
  onTestFinished(async () => {
    await link.close();
    stub.destroy();
    server.close();
  });
  return { link, nextRead: once(stub, 'data').then(String) };
}

test('an acknowledgement arrives along with the request that follows it', async () => {
  const { link, nextRead } = await connected();
  link.sendWithNext(Buffer.from('+'));
  link.send(Buffer.from('$s#73'));
  expect(await nextRead).toBe('+$s#73');
});

test('an acknowledgement arrives when nothing follows it', async () => {
  const { link, nextRead } = await connected();
  link.sendWithNext(Buffer.from('+'));
  expect(await nextRead).toBe('+');
});

test('an acknowledgement arrives when the link is closed at once', async () => {
  const { link, nextRead } = await connected();
  link.sendWithNext(Buffer.from('+'));
  await link.close();
  expect(await nextRead).toBe('+');
});
