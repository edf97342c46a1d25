import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

/** The start of a command line: `timeProcess([...PMEMSH, '-c', 'expr 1'])`. */
export const PMEMSH = [process.execPath, fileURLToPath(new URL('../dist/pmemsh.js', import.meta.url))];

/** Runs a whole process, which must succeed. Gives its wall-clock `ms`, `stdout` and `stderr`. */
export async function timeProcess([program, ...args], { timeoutMs = 300_000, ...options } = {}) {
  const start = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], timeout: timeoutMs, ...options });
  const [stdout, stderr, [code, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  if (code !== 0) throw new Error(`${[program, ...args].join(' ')} ended with ${code ?? signal}: ${stderr.trim()}`);
  return { ms: performance.now() - start, stdout, stderr };
}

export async function inScratchFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), 'pmemsh-bench-'));
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** As `timeProcess`, and also gives `peakMb`: the most resident memory, in millions of bytes. Needs GNU time. */
export function peakMemory(command, options) {
  return inScratchFolder(async (folder) => {
    const report = join(folder, 'kibibytes');
    const result = await timeProcess(['time', '-f', '%M', '-o', report, ...command], options);
    return { ...result, peakMb: (Number(readFileSync(report, 'utf8')) * 1024) / 1e6 };
  });
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(numbers) {
  return Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);
}

/**
 * The median of each named measurement, an async function that gives a number. They take turns, so that a busy
 * moment of the machine falls on all alike.
 */
export async function medians(measurements, rounds = 5) {
  const entries = Object.entries(measurements).map(([name, measure]) => ({ name, measure, samples: [] }));
  for (let round = 0; round < rounds; round++) {
    for (const { measure, samples } of entries) samples.push(await measure());
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)]));
}
