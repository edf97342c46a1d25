// bare-steps.js PORT COUNT: steps a Cortex-M and reads its pc, with no packet but those two. Prints as the Tcl loop does.
import { once } from 'node:events';
import { connect } from 'node:net';

const [port, count] = process.argv.slice(2).map(Number);
const socket = connect({ host: '127.0.0.1', port, noDelay: true });
await once(socket, 'connect');

let received = '';
let onReply;
socket.on('data', (bytes) => {
  received += bytes;
  const reply = /\$([^#]*)#../.exec(received)?.[1];
  if (reply === undefined) return;
  received = '';
  onReply(reply);
});

/** Each request carries the acknowledgement of the last reply. */
function request(payload) {
  const sum = Buffer.from(payload).reduce((total, byte) => total + byte, 0) & 0xff;
  socket.write(`+$${payload}#${sum.toString(16).padStart(2, '0')}`);
  return new Promise((resolve) => {
    onReply = resolve;
  });
}

// QEMU answers `p` only once its description has been asked for.
await request('qXfer:features:read:target.xml:0,1');
const start = performance.now();
for (let step = 0; step < count; step++) {
  await request('s');
  console.log(
    `=0x${Buffer.from(await request('pf'), 'hex')
      .readUint32LE()
      .toString(16)}`,
  );
}
console.log(`ms ${performance.now() - start}`);
socket.end('+');
