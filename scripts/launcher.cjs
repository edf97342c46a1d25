#!/usr/bin/env node
// Becomes dist/pmemsh.js. It runs the files of dist/shell with the code that V8 compiled at an earlier start, which
// Node 20 cannot do by itself. Each version of Node makes its own caches, if the folder can be written to.
const {
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  unlinkSync,
  writeFileSync,
} = require('node:fs');
const { Script } = require('node:vm');

const folder = `${__dirname}/shell`;
const loaded = new Map();
const uncached = new Map();

/** Slow to load, and imported by code that seldom uses them. */
const DEFERRED = ['node:child_process', 'node:module'];

function deferred(name) {
  return new Proxy(
    {},
    {
      get: (_, key) => require(name)[key],
      ownKeys: () => Reflect.ownKeys(require(name)),
      getOwnPropertyDescriptor: () => ({ enumerable: true, configurable: true }),
    },
  );
}

let timeOrigin;

/** Stands in for `performance`, whose first use loads a dozen of Node's modules. */
const stopwatch = {
  now: () => process.uptime() * 1000,
  get timeOrigin() {
    timeOrigin ??= performance.timeOrigin + performance.now() - stopwatch.now();
    return timeOrigin;
  },
};

const scratch = Buffer.allocUnsafeSlow(2 ** 21);
const smallScratch = Buffer.allocUnsafeSlow(2 ** 16);

/** The result lasts until the next call. Touching fresh memory takes longer than the reading does. */
function read(path) {
  const file = openSync(path, 'r');
  let length = 0;
  for (let count = 1; count > 0 && length < scratch.length; length += count)
    count = readSync(file, scratch, length, scratch.length - length);
  closeSync(file);
  return length < scratch.length ? scratch.subarray(0, length) : readFileSync(path);
}

// V8 does not check cached code: damage kills the process, and code for another source of the same length runs. So a
// cache file has a stamp, a length, and the code twice. Comparing the copies is far quicker than loading Node's
// checksums, or computing one in code that is not yet compiled.
// The build puts a hash of all the files in place of the first word.
const STAMP = `BUILD_ID ${process.platform} ${process.arch} ${Object.values(process.versions)}\n`;
const HEADER_BYTES = STAMP.length + 4;

function checkedCode(file) {
  if (readSync(file, smallScratch, 0, HEADER_BYTES, 0) < HEADER_BYTES) return undefined;
  if (smallScratch.toString('latin1', 0, STAMP.length) !== STAMP) return undefined;
  const length = smallScratch.readUint32LE(STAMP.length);
  const code = length <= scratch.length ? scratch.subarray(0, length) : Buffer.allocUnsafeSlow(length);
  if (length === 0 || readSync(file, code, 0, length, HEADER_BYTES) < length) return undefined;
  for (let at = 0, count; at < length; at += count) {
    count = readSync(file, smallScratch, 0, smallScratch.length, HEADER_BYTES + length + at);
    if (count === 0 || smallScratch.compare(code, at, at + count, 0, count) !== 0) return undefined;
  }
  return code;
}

/** Undefined if there is no sound cache. The result lasts as that of `read` does. */
function readCache(path) {
  if (!existsSync(path)) return undefined;
  let file;
  try {
    file = openSync(path, 'r');
    return checkedCode(file);
  } catch {
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Under another name at first, so that no start reads half a file. */
function writeCache(path, script) {
  const temporary = `${path}.${process.pid}`;
  const file = openSync(temporary, 'w');
  try {
    const code = script.createCachedData();
    const header = Buffer.alloc(HEADER_BYTES, STAMP, 'latin1');
    header.writeUint32LE(code.length, STAMP.length);
    writeFileSync(file, Buffer.concat([header, code, code]));
    closeSync(file);
    renameSync(temporary, path);
  } catch {
    unlinkSync(temporary);
  }
}

function load(name) {
  // Requiring this would open all three standard streams.
  if (name === 'node:process') return process;
  if (!name.startsWith('./')) return DEFERRED.includes(name) ? deferred(name) : require(name);
  if (loaded.has(name)) return loaded.get(name).exports;
  const filename = folder + name.slice(1);
  const cachePath = `${filename}.${process.version}-${process.arch}.cache`;
  // Each file is one function expression, in ASCII.
  const source = read(filename).toString('latin1');
  const cachedData = readCache(cachePath);
  const script = new Script(source, { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) uncached.set(cachePath, script);
  const module = { exports: {} };
  loaded.set(name, module);
  script.runInThisContext()(module, module.exports, load, filename, stopwatch);
  return module.exports;
}

process.once('exit', () => {
  try {
    for (const [path, script] of uncached) writeCache(path, script);
  } catch {
    // The next start will merely be as slow as this one.
  }
});

// V8 calls this only when a stack is read, so the source maps cost nothing until then.
Error.prepareStackTrace = (error, frames) => require('./stack-trace.js').format(error, frames);

load('./main.js');
