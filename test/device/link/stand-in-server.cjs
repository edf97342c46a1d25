// Stands in for a probe's server. It logs what happens to it, and passes its client on to a mock.
const { appendFileSync } = require('node:fs');
const { connect, createServer } = require('node:net');

const { log, boardPort, says = '', status, delayMs = 0, endsWithClient, isDeaf } = JSON.parse(process.argv[2]);
const args = process.argv.slice(3);
const note = (entry) => appendFileSync(log, `${JSON.stringify(entry)}\n`);

if (args[0] === 'list') {
  console.log('[0]: STLink V2-1 -- 0483:374b:066EFF (ST-LINK)\n[1]: ESP JTAG -- 303a:1001-2:DC:DA:0C (EspJtag)');
  process.exit();
}
note({ args, pid: process.pid });
const port = /(?:port|string) (?:127\.0\.0\.1:)?(\d+)/.exec(args.join(' '))[1];
process.on('SIGTERM', () => {
  note('asked to end');
  if (!isDeaf) process.exit();
});
process.on('SIGUSR2', () => process.stderr.write('Error: the probe has gone\n', () => process.exit(7)));
process.stdout.write(says.replace('PORT', port), () => status === undefined || process.exit(status));

const server = createServer((client) => {
  const board = connect(boardPort, '127.0.0.1');
  client.pipe(board).pipe(client);
  for (const socket of [client, board]) socket.on('error', () => {});
  client.on('end', () => {
    note('client left');
    if (endsWithClient) process.exit();
  });
});
setTimeout(() => server.listen(port, '127.0.0.1'), delayMs);
