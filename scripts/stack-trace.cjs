// Becomes dist/stack-trace.js. Node applies source maps only to files that it has loaded itself, and the launcher loads
// those of dist/shell.
const { readFileSync } = require('node:fs');
const { dirname, join, resolve } = require('node:path');

const FOLDER = join(__dirname, 'shell');
const maps = new Map();

function mapOf(file) {
  // Not at the top: Node reads the stacks of its own network errors, which have no frame of ours.
  const { SourceMap } = require('node:module');
  if (!maps.has(file)) maps.set(file, new SourceMap(JSON.parse(readFileSync(`${file}.map`, 'utf8'))));
  return maps.get(file);
}

/** Undefined for a frame of Node's or of another package, and if the map is missing or damaged. */
function inSource(frame) {
  const file = frame.getFileName();
  if (!file || resolve(dirname(file)) !== FOLDER) return undefined;
  try {
    const entry = mapOf(file).findEntry(frame.getLineNumber() - 1, frame.getColumnNumber() - 1);
    // Functions' names are left out, since most are minified.
    return `${resolve(FOLDER, entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  } catch {
    return undefined;
  }
}

exports.format = (error, frames) =>
  [Error.prototype.toString.call(error), ...frames.map((frame) => `    at ${inSource(frame) ?? frame}`)].join('\n');
