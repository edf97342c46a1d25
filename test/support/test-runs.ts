import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sax from 'sax';
import { openMock } from '../../src/device/mock/open.js';
import { parseSpec } from '../../src/device/session/spec.js';
import { startPmemsh } from './cli.js';
import { ROOT } from './folders.js';
import { serve } from './servers.js';

export const EXAMPLE = join(ROOT, 'examples/sensor');

/** A new folder within `parent` that holds these files. */
export function folderOf(parent, files) {
  const folder = mkdtempSync(join(parent, 'suite-'));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** The cases of a JUnit report, which must be well formed: `{ file, name, verdict, text }`. */
export function readJunit(path) {
  const cases = [];
  const parser = sax.parser(true);
  parser.onerror = (error) => {
    throw error;
  };
  parser.onopentag = ({ name, attributes }) => {
    if (name === 'testcase') cases.push({ file: attributes.file, name: attributes.name, verdict: 'passed', text: '' });
    if (['failure', 'error', 'skipped'].includes(name)) cases.at(-1).verdict = name;
  };
  parser.ontext = (text) => {
    if (text.trim() !== '') cases.at(-1).text += text;
  };
  parser.write(readFileSync(path, 'utf8')).close();
  return cases;
}

/** Starts `pmemsh test` in a folder. `ended` adds the report's `cases`, and their `verdicts` by first word. */
export function startTests(cwd, args, options = {}) {
  const run = startPmemsh(['test', '--junit', 'report.xml', ...args], { cwd, ...options });
  const withReport = (outcome) => {
    const cases = readJunit(join(cwd, 'report.xml'));
    const verdicts = cases.map(({ name, verdict }) => `${name.split(' ')[0]} ${verdict}`);
    return { ...outcome, cases, verdicts };
  };
  return { ...run, ended: run.ended.then(withReport) };
}

export function runTests(cwd, args, options = {}) {
  return startTests(cwd, args, options).ended;
}

/** The demo mock as a board on loopback. It hangs up when it is sent bytes that `diesAt` matches. */
export function remoteBoard(diesAt = undefined) {
  return serve(async (socket) => {
    const link = await openMock(parseSpec('mock'));
    link.listen({ receive: (bytes) => socket.write(bytes), lose: () => socket.destroy() });
    socket.on('data', (bytes) => (diesAt?.test(bytes.toString()) ? socket.destroy() : link.send(bytes)));
    socket.on('close', () => link.close());
  });
}
