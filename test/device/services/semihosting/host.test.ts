import { constants, mkdirSync, mkdtempSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { parseCallRequest } from '../../../../src/device/backend/gdb/stop-reply.js';
import { REAL_CLOCK } from '../../../../src/device/common/waiting.js';
import { serveBreakpoint } from '../../../../src/device/services/semihosting/breakpoint-calls.js';
import { serveFileCall } from '../../../../src/device/services/semihosting/file-io-calls.js';
import { Folder } from '../../../../src/device/services/semihosting/folder.js';
import { Host } from '../../../../src/device/services/semihosting/host.js';
import { connectedTo } from '../../../support/debugger.js';
import { scratchFolder } from '../../../support/folders.js';

const scratch = scratchFolder();
const CREATE = constants.O_WRONLY | constants.O_CREAT | constants.O_TRUNC;

/** `files` is the named folder. Its links lead to `files-private`, beside it. */
function setUp() {
  const parent = mkdtempSync(join(scratch, 'host'));
  const [files, outside] = [join(parent, 'files'), join(parent, 'files-private')];
  for (const folder of [join(files, 'sub'), outside]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(outside, 'kept'), 'kept');
  writeFileSync(join(files, 'sub/own'), 'own');
  const links = { folder: outside, file: join(outside, 'kept'), dangling: join(outside, 'new'), inner: 'sub/own' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(files, name));
  const host = new Host({ print() {}, warn() {}, takeInput: () => Buffer.alloc(0) }, new Folder(files), REAL_CLOCK);
  onTestFinished(() => {
    host.closeAll();
    expect([readdirSync(outside), readFileSync(join(outside, 'kept'), 'utf8')]).toEqual([['kept'], 'kept']);
  });
  return { host, files, outside };
}

test.each([
  '../files-private/kept',
  'sub/../../files-private/new',
  'OUTSIDE/kept',
  'folder/kept',
  'folder/new',
  '../none/x',
  '.',
  '',
])('"%s" is out of reach', (path) => {
  const { host, outside } = setUp();
  const name = path.replace('OUTSIDE', outside);
  const attempts = [
    () => host.open(name, CREATE),
    () => host.status(name),
    () => host.remove(name),
    () => host.rename(name, 'got'),
    () => host.rename('sub/own', name),
  ];
  for (const attempt of attempts) expect(attempt).toThrow('EACCES');
});

test.each(['file', 'dangling'])('the link "%s" cannot be opened, and removing it removes only the link', (name) => {
  const { host, files } = setUp();
  expect(() => host.open(name, CREATE)).toThrow('EACCES');
  host.remove(name);
  expect(readdirSync(files)).not.toContain(name);
});

test('a path may be absolute or go through a link, if it stays inside', () => {
  const { host, files } = setUp();
  const lengths = ['inner', 'sub/../sub/own', join(files, 'sub/own')].map((name) => host.length(host.open(name, 0)));
  expect(lengths).toEqual([3, 3, 3]);
});

test('only so many files are open at once', () => {
  const { host } = setUp();
  expect(() => Array.from({ length: 65 }, () => host.open('inner', 0))).toThrow('EMFILE');
});

test('files= must be a folder', async () => {
  const { failure } = await connectedTo();
  for (const path of ['package.json', 'nosuch'])
    expect((await failure(`connect mock,files=${path}`)).kind).toBe('FILE');
});

test("a file's status is in the protocol's layout", async () => {
  const { run, session } = await connectedTo('mock');
  const { memory } = session.core('0');
  await run('pmem 0 put 0x200 "inner\\0"');
  expect(await serveFileCall(setUp().host, memory, parseCallRequest('Fstat,200/6,300'))).toEqual({
    value: 0,
    errno: 0,
  });
  const status = await memory.read(0x300n, 64);
  expect([status.readUint32BE(8) & 0o170000, status.readBigUint64BE(28)]).toEqual([0o100000, 3n]);
});

test('a call with any arguments is answered', async () => {
  const { run, session } = await connectedTo('mock');
  const { memory } = session.core('0');
  const { host } = setUp();
  await run('pmem 0 put 0x200 "inner\\0"');
  const word = fc.constantFrom(0n, 1n, 2n, 4n, 5n, 0x200n, 0x300n, 0x7fffffffn, 0xffffffffn);
  const name = fc.constantFrom(
    ...'open close read write lseek rename unlink stat fstat gettimeofday isatty system x'.split(' '),
  );
  const isAnswered = fc.asyncProperty(
    name,
    fc.nat(0x32),
    fc.array(word, { minLength: 5, maxLength: 5 }),
    fc.boolean(),
    async (call, number, words, isNegative) => {
      const fields = words.map((each) => (isNegative ? -each : each).toString(16));
      const answer = await serveFileCall(host, memory, parseCallRequest(`F${[call, ...fields]}`));
      expect(answer === undefined ? call : 'read').toBe('read');
      await memory.writeWords(0x300n, words, 4);
      const outcome = await serveBreakpoint(host, {
        operation: BigInt(number),
        parameter: isNegative ? words[4] : 0x300n,
        wordSize: 4,
        memory,
      });
      expect(outcome !== undefined || [6, 7].includes(number)).toBe(true);
    },
  );
  await fc.assert(isAnswered, { seed: 6, numRuns: 400 });
});
