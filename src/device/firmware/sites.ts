import { posix } from 'node:path';
import { DeviceError, printable, quote } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import { At, Tag } from './dwarf/constants.js';
import type { Entry, Unit } from './dwarf/entry.js';
import type { SourceLine } from './dwarf/line-program.js';
import { declarationOf, linkNameOf } from './dwarf/names.js';
import { rangesOf } from './dwarf/ranges.js';
import type { Firmware, Site } from './firmware.js';
import { append, holds, order } from './lookup.js';
import { ambiguous, lookUpName } from './symbol-table.js';

/** Whether `given` is the end of a path, such as `uart.c` or `drivers/uart.c`. */
export function namesFile(given: string, path: string | undefined): boolean {
  return `/${path}`.endsWith(posix.normalize(`/${given.replaceAll('\\', '/')}`));
}

/** Splits `uart.c:state`, which picks one of several static things of one name. */
export function splitFile(name: string): { file: string | undefined; name: string } {
  const [, file, bare = name] = /^([^(<]*\.\w+):(?!:)(.+)$/.exec(name) ?? [];
  return { file, name: bare };
}

export function noDebugInfo({ elf }: Firmware, missing: string): DeviceError {
  return new DeviceError(
    'USAGE',
    `${quote(elf.path)} has no debug information, so no ${missing}; build it with -g, and do not strip it`,
  );
}

/** Where a copy of a function begins. */
export function entryPointOf(copy: Entry): bigint | undefined {
  const ranges = rangesOf(copy);
  const stated = copy.address(At.entryPc);
  return stated !== undefined && holds(ranges, stated) ? stated : ranges[0]?.low;
}

/** Where the function that begins at `entry` has set up its frame and stored its arguments. */
export function afterPrologue({ dwarf, lines }: Firmware, entry: bigint): bigint {
  const { unit, subprogram } = dwarf.ownerOf(entry) ?? {};
  if (!unit || !subprogram || entryPointOf(subprogram) !== entry || dwarf.tracksVariables(unit)) return entry;
  const code = rangesOf(subprogram).filter(({ low }) => low === entry);
  const rows = lines.rowsAround(entry).filter(({ address }) => holds(code, address));
  // GCC does not mark the end, but gives the prologue one row to itself.
  const first = rows.find(({ endsPrologue }) => endsPrologue) ?? rows.filter(({ isStatement }) => isStatement)[1];
  return first?.address ?? entry;
}

/** An address as a site in one of the calls that are active there. Its line rows may belong to any of them. */
export function siteAtDepth(firmware: Firmware, address: bigint, depth: number): Site {
  const calls = firmware.callsAt({ address });
  const innermost = calls[0].scopes[0];
  if (depth < calls.length - 1 || depth === 0 || !innermost) return { address, depth };
  const own = firmware.lines
    .rowsAround(address)
    .filter((row) => row.address === address && ownerOfLine(firmware, address, row)?.depth === depth);
  const declared = firmware.dwarf.sourceOf(innermost, At.declaredFile, At.declaredLine);
  return { address, depth, source: own.findLast(({ isStatement }) => isStatement) ?? own.at(-1) ?? declared };
}

function startOf(firmware: Firmware, copy: Entry): Site[] {
  const address = entryPointOf(copy);
  if (address === undefined) return [];
  if (copy.tag === Tag.subprogram) {
    // In an overlay, the prologue to skip is this function's, whichever is in memory now.
    const own = firmware.symbols.overlays().size > 0 ? firmware.symbols.matching(linkNameOf(copy) ?? '') : [];
    for (const { section } of own) if (section) firmware.symbols.setResident(section);
    return [{ address: afterPrologue(firmware, address), depth: 0 }];
  }
  // Where GCC unrolls a loop, one entry stands for all the copies. But it begins each with a row for the function's head.
  const head = firmware.dwarf.sourceOf(copy, At.declaredFile, At.declaredLine);
  const rows = firmware.dwarf.tracksVariables(copy.unit) ? firmware.lines.rowsAround(address) : [];
  const heads = rows.filter(({ isStatement, file, line }) => isStatement && file === head?.file && line === head.line);
  const copyAt = (at: bigint): { entry: Entry; depth: number } | undefined => {
    const entries = firmware.callsAt({ address: at }).map(({ scopes }) => scopes[0]);
    const depth = entries.reverse().findIndex((entry) => entry && declarationOf(entry).is(declarationOf(copy)));
    const entry = entries[depth];
    return entry && { entry, depth };
  };
  // That row may also come some instructions before a copy's code, and one call is to stop only once.
  const leadsToCopy = (from: bigint): boolean => {
    const end = heads.find((each) => each.address > from)?.address;
    const first = rows.find((row) => row.address >= from && (row.address === end || copyAt(row.address)))?.address;
    const entry = first === undefined || first === end ? undefined : copyAt(first)?.entry;
    return first !== from && entry !== undefined && entryPointOf(entry) === first;
  };
  return [address, ...heads.map((row) => row.address).filter((start) => !leadsToCopy(start))].map((start) => {
    const depth = copyAt(start)?.depth;
    return depth === undefined ? { address: start } : siteAtDepth(firmware, start, depth);
  });
}

/** A weak function that another has replaced may keep its code, but it loses its symbol. */
function isOverridden({ symbols }: Firmware, copy: Entry): boolean {
  return copy.tag === Tag.subprogram && symbols.at(entryPointOf(copy) ?? 0n)?.offset !== 0;
}

/** The start of every copy of a function: none, if the debug information knows no such function. */
export function sitesOfFunction(firmware: Firmware, name: string, file: string | undefined): Site[] {
  // The instances of a template have one definition, and are all meant.
  const byDefinition = new Map<string, Entry[]>();
  const functions = firmware.index.functions();
  const isSymbol = firmware.symbols.matching(name).some((symbol) => symbol.name === name);
  for (const copy of (isSymbol ? functions.get(name) : lookUpName(functions, name)) ?? []) {
    const source = firmware.dwarf.sourceOf(copy, At.declaredFile, At.declaredLine);
    if ((file === undefined || namesFile(file, source?.file)) && !isOverridden(firmware, copy))
      append(byDefinition, `${source?.file}:${source?.line}`, copy);
  }
  if (byDefinition.size > 1) throw ambiguous(name, [...byDefinition.keys()]);
  // GCC may split off the rest of a function as one of its own, which a call reaches after passing the start.
  const isRest = ({ address }: Site): boolean => /\.part\.\d/.test(firmware.symbols.at(address)?.symbol.name ?? '');
  const sites = [...byDefinition.values()].flat().flatMap((copy) => startOf(firmware, copy));
  const starts = sites.filter((site) => site.depth !== 0 || !isRest(site));
  return distinct(starts.length > 0 ? starts : sites);
}

function distinct(sites: readonly Site[]): Site[] {
  return [...new Map(sites.map((site) => [site.address, site])).values()].sort((a, b) => order(a.address, b.address));
}

/** The one source file that the user means, and the units that have code from it. */
export function findFile(firmware: Firmware, given: string): { file: string; units: Unit[] } {
  const { dwarf } = firmware;
  if (!firmware.hasDebugInfo) throw noDebugInfo(firmware, 'lines');
  const unitsByFile = dwarf.unitsByFile();
  const files = [...unitsByFile.keys()];
  const named = files.filter((file) => namesFile(given, file));
  // The user may give the path where the file is today.
  const sameName = files.filter((file) => namesFile(posix.basename(given), file));
  const matching = named.length > 0 ? named : sameName.filter((file) => namesFile(given, firmware.findSource(file)));
  if (matching.length > 1) throw ambiguous(given, matching);
  const [file] = matching;
  if (file) return { file, units: unitsByFile.get(file) ?? [] };
  const advice = didYouMean(
    posix.basename(given),
    files.map((each) => posix.basename(each)),
    'check the name',
  );
  throw new DeviceError('USAGE', `no source file ${quote(given)} in the firmware; ${printable(advice)}`);
}

/** Where each statement of a file begins, and each call that was inlined, as that may have no row of its own. */
function startsIn({ dwarf }: Firmware, file: string, unit: Unit): (SourceLine & { address: bigint })[] {
  const starts: (SourceLine & { address: bigint })[] = dwarf
    .readSequences(unit)
    .flatMap(({ rows, high }) => rows().filter((row) => row.isStatement && row.file === file && row.address < high));
  const lines = new Set(starts.map(({ line }) => line));
  unit.root.walk((entry) => {
    const source = entry.tag === Tag.inlined ? dwarf.sourceOf(entry, At.callFile, At.callLine) : undefined;
    const address = source?.file === file && !lines.has(source.line) ? entryPointOf(entry) : undefined;
    if (source && address !== undefined && dwarf.scopesAt(address).some((scope) => scope.is(entry)))
      starts.push({ ...source, address });
  });
  return starts;
}

/** Of the calls active at an address, the one whose source holds the line. Undefined if none is from its file. */
export function ownerOfLine(
  firmware: Firmware,
  address: bigint,
  { file, line }: SourceLine,
): { depth: number; copy?: Entry } | undefined {
  const copies = firmware
    .callsAt({ address })
    .map(({ scopes }) => scopes[0])
    .reverse();
  const starts = copies.map((copy) => {
    const start = copy && firmware.dwarf.sourceOf(copy, At.declaredFile, At.declaredLine);
    return start?.file === file && start.line <= line ? start.line : 0;
  });
  const depth = starts.lastIndexOf(Math.max(...starts));
  return starts[depth] ? { depth, copy: copies[depth] } : undefined;
}

/** Where a line begins, in each copy of its function. A line with no code stands for the next that has some. */
export function sitesOfLine(firmware: Firmware, given: string, wanted: number): Site[] {
  const { file, units } = findFile(firmware, given);
  const starts = units
    .flatMap((unit) => startsIn(firmware, file, unit))
    .filter(({ line }) => line >= Math.max(1, wanted));
  if (starts.length === 0)
    throw new DeviceError(
      'USAGE',
      `${quote(file)} has no code at line ${wanted} or after it; check the line, and that the linker kept its function`,
    );
  const source = { file, line: starts.reduce((least, { line }) => Math.min(least, line), Infinity) };
  const byCopy = new Map<number | undefined, Site>();
  for (const { address } of starts
    .filter(({ line }) => line === source.line)
    .sort((a, b) => order(b.address, a.address))) {
    const { depth, copy = firmware.callsAt({ address })[0].scopes[0] } = ownerOfLine(firmware, address, source) ?? {};
    const stop = depth === 0 ? afterPrologue(firmware, address) : address;
    byCopy.set(copy?.offset, stop === address ? { address, depth, source } : { address: stop, depth });
  }
  return distinct([...byCopy.values()]);
}

/**
 * If the sites of a line are in a function that begins after it: that function, and whether the line had code which
 * the linker discarded.
 */
export function laterFunction(
  firmware: Firmware,
  wanted: SourceLine,
  [site]: readonly Site[],
): { name: string; wasDiscarded: boolean } | undefined {
  const { file, units } = findFile(firmware, wanted.file);
  const call = site && firmware.callsAt(site)[0];
  const declared = call?.scopes[0] && firmware.dwarf.sourceOf(call.scopes[0], At.declaredFile, At.declaredLine);
  if (declared?.file !== file || declared.line <= wanted.line) return undefined;
  const isBetween = (row: SourceLine): boolean =>
    row.file === file && row.line >= wanted.line && row.line < declared.line;
  const wasDiscarded = units.some((unit) => firmware.dwarf.discardedRows(unit).some(isBetween));
  return { name: call?.function ?? '', wasDiscarded };
}
