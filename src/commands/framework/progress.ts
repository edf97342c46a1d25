import { display } from './display.js';

/** Lines at the foot of the terminal that a command redraws as it works. They are erased when it ends. */
export interface LiveLines {
  /** Calls to `draw` are rate-limited, and a quick command makes none. */
  show(draw: () => string): void;
  erase(): void;
}

export const NO_LIVE_LINES: LiveLines = { show: () => undefined, erase: () => undefined };

/** Reports a long transfer, in bytes. */
export type Progress = (label: string, done: number, total: number) => void;

const MAX_BAR_WIDTH = 30;
const MIN_BAR_WIDTH = 5;

function amount(bytes: number): string {
  if (bytes < 1024) return `${Math.round(bytes)} B`;
  return bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

export function progressLine(label: string, done: number, total: number, bytesPerSecond: number): string {
  const share = total > 0 ? done / total : 1;
  const pace =
    bytesPerSecond > 0 ? `  ${amount(bytesPerSecond)}/s  ${duration((total - done) / bytesPerSecond)} left` : '';
  const figures = `${`${Math.floor(share * 100)}`.padStart(3)}% of ${amount(total)}${pace}`;
  const width = Math.min(MAX_BAR_WIDTH, display.columns() - `${label} [] ${figures} `.length);
  const bar = width < MIN_BAR_WIDTH ? '' : `[${'#'.repeat(Math.round(share * width)).padEnd(width, '.')}] `;
  return `${label} ${bar}${figures}`;
}

/** Measures the rate separately for each label, such as erasing, writing and verifying. */
export function progressOn(live: LiveLines): Progress {
  let first: { label: string; done: number; at: number } | undefined;
  return (label, done, total) => {
    if (first?.label !== label) first = { label, done, at: performance.now() };
    const bytesPerSecond = (done - first.done) / ((performance.now() - first.at) / 1000);
    live.show(() => progressLine(label, done, total, bytesPerSecond));
  };
}
