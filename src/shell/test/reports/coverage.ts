import { printable } from '../../../device/common/errors.js';
import type { Firmware } from '../../../device/firmware/firmware.js';
import type { Range } from '../../../device/firmware/lookup.js';
import type { TargetSpec } from '../../../device/session/spec.js';
import type { Core } from '../../../device/target/core.js';
import { shownPath } from '../result.js';

/** Thumb instructions begin at even addresses. */
const ALIGNMENT = 2;

interface SourceFile {
  readonly lines: Map<number, boolean>;
  readonly functions: Map<string, { line: number; wasCalled: boolean }>;
}

function lcovRecord(path: string, { lines, functions }: SourceFile): string {
  const named = [...functions];
  const numbered = [...lines].sort(([a], [b]) => a - b);
  const fields = [
    'TN:',
    `SF:${printable(path)}`,
    ...named.map(([name, { line }]) => `FN:${line},${printable(name)}`),
    ...named.map(([name, { wasCalled }]) => `FNDA:${Number(wasCalled)},${printable(name)}`),
    `FNF:${named.length}`,
    `FNH:${named.filter(([, { wasCalled }]) => wasCalled).length}`,
    ...numbered.map(([line, hasRun]) => `DA:${line},${Number(hasRun)}`),
    `LF:${numbered.length}`,
    `LH:${numbered.filter(([, hasRun]) => hasRun).length}`,
  ];
  return `${fields.join('\n')}\nend_of_record\n`;
}

/** Which of the firmware's lines and functions the mocks have executed. */
export class Coverage {
  private firmware: Firmware | undefined;
  private readonly executed = new Set<number>();

  /** Returns a function for the end of the file, which adds what the core has executed by then. */
  async watch(core: Core, spec: TargetSpec, warn: (message: string) => void): Promise<() => void> {
    const { firmware } = core;
    const executed = (await import('../../../device/mock/open.js')).boardOf(spec)?.recordExecution();
    this.firmware ??= firmware;
    return () => {
      if (core.firmware !== firmware) warn('warning: a test has changed the ELF file, so its coverage is left out');
      else for (const address of executed ?? []) this.executed.add(address);
    };
  }

  /** Sources that cannot be found, such as the C library's, are left out: genhtml would stop at them. */
  toLcov(folder: string): string {
    const { firmware } = this;
    if (!firmware) return '';
    const files = new Map<string, SourceFile>();
    const byName = new Map<string, SourceFile | undefined>();
    const fileOf = (name: string): SourceFile | undefined => {
      const path = byName.has(name) ? undefined : firmware.findSource(name);
      if (path !== undefined && !files.has(path)) files.set(path, { lines: new Map(), functions: new Map() });
      if (!byName.has(name)) byName.set(name, path === undefined ? undefined : files.get(path));
      return byName.get(name);
    };
    for (const range of firmware.lines.all()) {
      const lines = fileOf(range.file)?.lines;
      lines?.set(range.line, lines.get(range.line) || this.hasRun(range));
    }
    for (const { kind, name, address } of firmware.symbols.all) {
      const source = kind === 'function' ? firmware.lines.at(address) : undefined;
      const functions = source?.line ? fileOf(source.file)?.functions : undefined;
      const wasCalled = functions?.get(name)?.wasCalled || this.executed.has(Number(address));
      functions?.set(name, { line: source?.line ?? 0, wasCalled });
    }
    if (files.size === 0) throw new Error('no source of the firmware was found; build it with -g, beside its sources');
    return [...files].map(([path, file]) => lcovRecord(shownPath(folder, path), file)).join('');
  }

  private hasRun({ low, high }: Range): boolean {
    for (let address = Number(low); address < high; address += ALIGNMENT) if (this.executed.has(address)) return true;
    return false;
  }
}
