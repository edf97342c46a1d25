// The executable starts from V8's cached code. Whatever has become of that, it must start.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { NO_HOME } from '../support/cli.js';
import { ROOT, scratchFolder } from '../support/folders.js';
import { noise } from '../support/images.js';

const folder = scratchFolder();
let copiesMade = 0;

/** A copy of the built executable, with a fresh cache. */
async function installed() {
  const root = join(folder, String(copiesMade++));
  const shell = join(root, 'dist/shell');
  cpSync(join(ROOT, 'dist'), join(root, 'dist'), { recursive: true, filter: (path) => !/library$|\.cache/.test(path) });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'), 'junction');
  const run = (script = 'pmem 0 stat', nodeFlags = []) =>
    promisify(execFile)(process.execPath, [...nodeFlags, join(root, 'dist/pmemsh.js'), '-t', 'mock', '-c', script], {
      env: { ...process.env, HOME: NO_HOME },
    }).catch((error) => error);
  const starts = async (...args) => expect(await run(...args)).toEqual({ stdout: 'IDLE\n', stderr: '' });
  await starts();
  const cache = join(
    shell,
    readdirSync(shell).find((name) => /^main\.js.*\.cache$/.test(name)),
  );
  /** A cache that was used is not written again. */
  const startsFromCache = async () => {
    const before = statSync(cache).ino;
    await starts();
    expect(statSync(cache).ino).toBe(before);
  };
  return { root, shell, cache, run, starts, startsFromCache };
}

test('a damaged cache is passed over, and written anew', async () => {
  const { cache, starts, startsFromCache } = await installed();
  const sound = readFileSync(cache);
  const overwritten = (share, bytes) => {
    const at = Math.floor((sound.length - bytes.length) * share);
    return Buffer.from(sound).fill(bytes, at, at + bytes.length);
  };
  for (const damaged of [
    ...[0, 0.1, 0.3, 1].map((share) => overwritten(share, noise(4096))),
    overwritten(0.2, Buffer.alloc(4096)),
    sound.subarray(0, sound.length >> 2),
    sound.subarray(0, -1),
    Buffer.alloc(0),
    Buffer.from(sound).fill(0xff, sound.indexOf('\n') + 1, sound.indexOf('\n') + 5),
    Buffer.from(
      sound.toString('latin1').replace(process.versions.v8, (version) => `9${version.slice(1)}`),
      'latin1',
    ),
  ]) {
    writeFileSync(cache, damaged);
    await starts();
    expect(readFileSync(cache).equals(damaged)).toBe(false);
  }
  await startsFromCache();
});

test('a cache that cannot be read or replaced leaves nothing behind', async () => {
  const { shell, cache, starts } = await installed();
  rmSync(cache);
  mkdirSync(cache);
  const before = readdirSync(shell);
  await starts();
  expect(readdirSync(shell)).toEqual(before);
});

test('starts that write the cache at once leave a sound one', async () => {
  const { cache, starts, startsFromCache } = await installed();
  rmSync(cache);
  await Promise.all([starts(), starts(), starts('pmem 0 stat', ['--no-opt'])]);
  await starts();
  await startsFromCache();
});

test("another build's code is not run, though its source is as long", async () => {
  const { root, shell, run } = await installed();
  const edit = (path, from, to) => writeFileSync(path, readFileSync(path, 'latin1').replace(from, to), 'latin1');
  edit(join(shell, 'main.js'), /\bIDLE\b/g, 'LAZY');
  edit(join(root, 'dist/pmemsh.js'), /[\da-f]{64}/, '0'.repeat(64));
  expect((await run()).stdout).toBe('LAZY\n');
});

test('a bug is reported with its place in the source', async () => {
  const { root, run } = await installed();
  const sabotage = (name, code) => {
    writeFileSync(join(root, name), code);
    return ['--require', join(root, name)];
  };
  const lineAt = (report) => {
    const [, file, line] = /[\\/](src[\\/][^:\n]+\.ts):(\d+):\d+/.exec(report);
    return readFileSync(join(ROOT, file), 'utf8').split('\n')[line - 1];
  };
  const inCommand = await run('cd /', sabotage('a.cjs', 'process.chdir = undefined;'));
  expect([inCommand.code, lineAt(inCommand.stderr)]).toEqual([1, expect.stringContaining('process.chdir(')]);
  const atLarge = await run(
    'pmem 0 stat',
    sabotage('b.cjs', 'const { exit } = process; process.exit = () => { process.exit = exit; throw new Error("x"); };'),
  );
  expect(atLarge.stderr).toMatch(/^pmemsh: internal error: .*src[\\/]shell[\\/]main\.ts:\d+/s);
  expect(atLarge.stderr.length).toBeLessThan(5000);
});
