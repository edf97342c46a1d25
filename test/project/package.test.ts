import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ROOT } from '../support/folders.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
let packed = [];

beforeAll(() => {
  const listing = execSync('npm pack --dry-run --json --ignore-scripts', {
    cwd: ROOT,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  packed = JSON.parse(listing)[0].files.map(({ path }) => path);
}, 120_000);

/** Of the paths that each file refers to, those that are neither a file nor a folder of the package. */
function missing(pattern, referencesIn) {
  const references = packed
    .filter((file) => pattern.test(file))
    .flatMap((file) => referencesIn(read(file)).map((path) => [file, posix.join(posix.dirname(file), path, '.')]));
  expect(references).not.toEqual([]);
  return references.filter(([, path]) => !packed.some((file) => file === path || file.startsWith(`${path}/`)));
}

test("the manual's links lead somewhere in the installed package", () => {
  const links = (text) => [...text.replace(/```.*?```|`.*?`/gs, '').matchAll(/\]\((?!\w+:)([^)#]+)/g)];
  expect(missing(/\.md$/, (text) => links(text).map(([, path]) => path))).toEqual([]);
});

test('the executable and the library have source maps, and the package has the sources that they name', () => {
  const built = packed.filter((file) => /^dist\/(shell|library)\/(main|index)\.js$/.test(file));
  expect(built.map((file) => packed.includes(`${file}.map`))).toEqual([true, true]);
  const ours = (text) => JSON.parse(text).sources.filter((path) => /^(\.\.\/)+src\/.*\.ts$/.test(path));
  expect(missing(/\.js\.map$/, ours)).toEqual([]);
});

test.each([
  ['rp2040js', 'its peripherals are patched and rewired'],
  ['pako', "the fields of zlib's streams are read and written"],
  ['gecko-profiler-demangle', 'its WebAssembly is called directly'],
  ['@alexaltea/capstone-js', 'its types are declared by us'],
  ['serialport', 'its binding is used without the stream, and its messages are matched'],
  ['@serialport/binding-mock', 'its logger is replaced and its ports are driven from the device side'],
])('%s is pinned, since %s', (name) => {
  expect(JSON.parse(read('package.json')).dependencies[name]).toMatch(/^\d+\.\d+\.\d+$/);
});
