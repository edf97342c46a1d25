// Our own format, which docs/dumps.md describes. Users keep these files, so every version of it must go on opening.
import { crcOf } from '../../common/crc.js';
import { quote } from '../../common/errors.js';
import { decodeWord, encodeWord, hex } from '../../common/words.js';
import { fingerprintOf } from '../../firmware/elf/fingerprint.js';
import type { Piece } from '../../firmware/image/pieces.js';
import type { RegisterInfo } from '../description.js';
import type { SavedStop } from '../saved-state.js';
import { STOP_REASONS } from '../stop-event.js';
import { type CoreFile, type ElfKind, findNote, type Note, writeCoreFile } from './core-file.js';
import { type Dump, type DumpSource, damaged, MAX_CORES, type SavedCore, unsupported } from './dump.js';
import { Json } from './json.js';

const VERSION = 1;
const OWNER = 'PMEMSH';
// Binutils goes by a note's type alone, so these are none that it knows.
const STATE = { owner: OWNER, type: 0x706d0001 };
const CHECKSUM = { owner: OWNER, type: 0x706d0002 };
const CHECKSUM_BYTES = 4;
const MAX_REGISTER_BITS = 1 << 20;

/** The ELF file that was in use when a dump was saved. */
export interface FirmwareIdentity {
  readonly name: string;
  readonly sha256: string;
}

export function isOwnCore({ notes }: CoreFile): boolean {
  return notes.some(({ owner }) => owner === OWNER);
}

function stateJson(dump: Dump, firmware: FirmwareIdentity | undefined): string {
  const { description, cause, tasks } = dump;
  const cores = dump.cores.map(({ registers, stop, memory = [] }) => ({
    registers: Object.fromEntries(registers),
    memory: memory.map(({ address, bytes }) => ({ address, bytes: bytes.toString('hex') })),
    stop: stop && {
      ...{
        reason: stop.reason,
        pc: stop.pc,
        slot: stop.slot,
        address: stop.address,
        signal: stop.signal,
        code: stop.code,
      },
      ...{ depth: stop.site?.depth, file: stop.site?.source?.file, line: stop.site?.source?.line },
    },
  }));
  const registers = description.registers.map(({ name, bits, type, group, feature }) => ({
    name,
    bits,
    type,
    group,
    feature,
  }));
  const state = { version: VERSION, firmware, architecture: description.architecture, registers, cores, cause, tasks };
  return JSON.stringify(state, (_, value: unknown) => (typeof value === 'bigint' ? hex(value) : value));
}

/** `forGdb` are the notes that only GDB reads. */
export function writeOwnCore(
  dump: Dump,
  kind: ElfKind,
  firmware: FirmwareIdentity | undefined,
  forGdb: readonly Note[],
): Buffer {
  const notes = [
    ...forGdb,
    { ...STATE, bytes: Buffer.from(stateJson(dump, firmware)) },
    { ...CHECKSUM, bytes: Buffer.alloc(CHECKSUM_BYTES) },
  ];
  const { bytes, notesEnd } = writeCoreFile({ ...kind, notes, memory: dump.memory });
  encodeWord(BigInt(crcOf(bytes)), CHECKSUM_BYTES, kind.order).copy(bytes, notesEnd - CHECKSUM_BYTES);
  return bytes;
}

/** The checksum is of the whole file, with zeros in its own place. */
function isWhole(bytes: Buffer, file: CoreFile): boolean {
  const note = findNote(file, CHECKSUM);
  if (note?.length !== CHECKSUM_BYTES) return false;
  const stored = Buffer.from(note);
  note.fill(0);
  const actual = crcOf(bytes);
  stored.copy(note);
  return BigInt(actual) === decodeWord(stored, file.order);
}

function readRegister(json: Json, number: number): RegisterInfo {
  return {
    name: json.get('name').text(),
    number,
    bits: json.get('bits').integer(1, MAX_REGISTER_BITS),
    type: json.optional('type')?.text(),
    group: json.optional('group')?.text(),
    feature: json.get('feature').text(),
  };
}

function readStop(json: Json): SavedStop {
  const [slot, signal, code, depth, line] = ['slot', 'signal', 'code', 'depth', 'line'].map((key) =>
    json.optional(key)?.integer(),
  );
  const [pc, address] = ['pc', 'address'].map((key) => json.optional(key)?.hex());
  const file = json.optional('file')?.text();
  const source = file === undefined || line === undefined ? undefined : { file, line };
  const site = pc === undefined ? undefined : { address: pc, depth: depth && Math.max(depth, 0), source };
  const given = json.get('reason').text();
  return { reason: STOP_REASONS.find((each) => each === given) ?? 'halt', pc, slot, address, signal, code, site };
}

function readPiece(json: Json): Piece {
  return { address: json.get('address').hex(), bytes: Buffer.from(json.get('bytes').text(), 'hex') };
}

function readCore(json: Json): SavedCore {
  const [values, stop] = [json.get('registers'), json.optional('stop')];
  return {
    registers: new Map(values.keys().map((name) => [name, values.get(name).hex()])),
    memory: json.get('memory').items().map(readPiece),
    stop: stop && readStop(stop),
  };
}

export function readOwnCore({ path, bytes, firmware }: DumpSource, file: CoreFile): Dump {
  if (!isWhole(bytes, file)) throw damaged(path, 'its checksum is wrong');
  const state = Json.parse(findNote(file, STATE)?.toString() ?? '', (problem) => damaged(path, problem));
  const version = state.get('version').integer(1);
  if (version > VERSION)
    throw unsupported(
      path,
      `has version ${version} of the format, and this pmemsh reads up to ${VERSION}`,
      'update pmemsh',
    );
  const [first, ...others] = state.get('cores').items().map(readCore);
  if (!first || others.length >= MAX_CORES) throw damaged(path, `it has no core, or over ${MAX_CORES}`);
  const built = state.optional('firmware');
  const [name = '', sha256] = ['name', 'sha256'].map((key) => built?.get(key).text());
  const isOther = firmware && sha256 !== undefined && sha256 !== fingerprintOf(firmware.elf);
  return {
    writer: 'pmemsh',
    description: {
      architecture: state.optional('architecture')?.text(),
      registers: state.get('registers').items().map(readRegister),
    },
    byteOrder: file.order,
    cores: [first, ...others],
    memory: file.memory,
    cause: state.optional('cause')?.text(),
    tasks: state
      .optional('tasks')
      ?.items()
      .map((id) => id.hex()),
    mismatch: isOther ? `it was saved with a ${quote(name)} that has other code or data` : undefined,
  };
}
