// Writes dumps as ESP-IDF and Zephyr do. A piece of memory is `[address, bytes]`.
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';

export const RISCV_ORDER =
  'pc ra sp gp tp t0 t1 t2 fp s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6'.split(' ');

export function wordsOf(words) {
  return Buffer.from(Uint32Array.from(words).buffer);
}

function halvesOf(halves) {
  return Buffer.from(Uint16Array.from(halves).buffer);
}

function padded(bytes) {
  return Buffer.concat([bytes], (bytes.length + 3) & ~3);
}

function note(owner, type, bytes) {
  return Buffer.concat([
    wordsOf([owner.length + 1, bytes.length, type]),
    padded(Buffer.from(`${owner}\0`)),
    padded(bytes),
  ]);
}

function espCore({ version, tasks, registers, elf, panic }) {
  const values = wordsOf(RISCV_ORDER.map((name) => registers[name] ?? 0));
  const status = ({ tcb: [id] }) => Buffer.concat([Buffer.alloc(24), wordsOf([id]), Buffer.alloc(44), values], 204);
  const hash = elf ? createHash('sha256').update(elf).digest('hex').slice(0, 9) : '';
  const info = note('ESP_CORE_DUMP_INFO', 8266, Buffer.concat([wordsOf([version]), Buffer.from(hash)], 72));
  const segments = [
    [4, 0, Buffer.concat(tasks.map((task) => note('CORE', 1, status(task))))],
    ...tasks.flatMap(({ tcb, stack }) => [tcb, stack].map((piece) => [1, ...piece])),
    [4, 0, Buffer.concat([info, ...(panic ? [note('ESP_PANIC_DETAILS', 679, Buffer.from(panic))] : [])])],
  ];
  let offset = 52 + 32 * segments.length;
  const table = segments.map(([type, address, { length }]) => {
    offset += length;
    return wordsOf([type, offset - length, address, address, length, length, 6, 0]);
  });
  const identity = Buffer.concat([Buffer.from('\x7fELF\x01\x01\x01')], 16);
  const header = [
    identity,
    halvesOf([4, 243]),
    wordsOf([1, 0, 52, 0, 0]),
    halvesOf([52, 32, segments.length, 40, 0, 0]),
  ];
  return [Buffer.concat(header), ...table, ...segments.map(([, , bytes]) => bytes)];
}

function espChecksum(version, bytes) {
  return [0x101, 0x103, 0x104].includes(version)
    ? createHash('sha256').update(bytes).digest()
    : gzipSync(bytes).subarray(-8, -4);
}

/** Returns the parts, each of which begins a new line in a log. `change` may damage the parts before they are summed. */
export function espDump({ version = 0x102, chip = 5, change = (parts) => parts, ...contents }) {
  const { tasks } = contents;
  const listed = ({ tcb, stack: [top, bytes] }) => [wordsOf([tcb[0], top, top + bytes.length]), padded(tcb[1]), bytes];
  const body = change(version < 0x100 ? tasks.flatMap(listed) : espCore({ version, ...contents }));
  const counts = version < 0x100 ? [tasks.length, tasks[0].tcb[1].length, 0] : version === 0x104 ? [] : [0, 0, 0];
  const fields = [version | (chip << 16), ...counts, ...([0x002, 0x100, 0x101].includes(version) ? [] : [3])];
  const length = 4 + 4 * fields.length + Buffer.concat(body).length + espChecksum(version, Buffer.of()).length;
  const parts = [wordsOf([length, ...fields]), ...body];
  return [...parts, espChecksum(version, Buffer.concat(parts))];
}

function linesOf(parts, size, encoding) {
  return parts.flatMap((part) =>
    Array.from({ length: Math.ceil(part.length / size) }, (_, at) =>
      part.subarray(at * size, (at + 1) * size).toString(encoding),
    ),
  );
}

export function espLog(parts) {
  const banner = (word) => `${'='.repeat(17)} CORE DUMP ${word} ${'='.repeat(17)}`;
  return [
    'I (31) boot: starting',
    banner('START'),
    ...linesOf(parts, 48, 'base64'),
    banner('END'),
    'Rebooting...',
    '',
  ].join('\n');
}

export function zephyrDump({ version = 1, processor = 3, reason, blockVersion = 2, registers, memory }) {
  const block = (kind, ...halves) => Buffer.concat([Buffer.from(kind), halvesOf(halves)]);
  return [
    Buffer.concat([block('ZE', version, processor, 5), wordsOf([reason])]),
    block('A', blockVersion, registers.length * 4),
    wordsOf(registers),
    ...(version > 1 ? [block('T', 1, 8), Buffer.alloc(8)] : []),
    ...memory.flatMap(([address, bytes]) => [
      Buffer.concat([block('M', 1), wordsOf([address, address + bytes.length])]),
      bytes,
    ]),
  ];
}

export function zephyrLog(parts) {
  const lines = ['BEGIN#', ...linesOf(parts, 32, 'hex'), 'END#'].map((line) => `E: #CD:${line}`);
  return ['*** Booting ***', ...lines, 'E: Halting system', ''].join('\n');
}

const COUNTING = Buffer.from(Array.from({ length: 200 }, (_, byte) => byte));

/** Small ones that need no firmware. Each has its pc at 0x1234, and counts bytes from 0x20000000 on. */
export const ESP_SAMPLE = {
  registers: { pc: 0x1234, sp: 0x20000000 },
  tasks: [{ tcb: [0x20000000, COUNTING], stack: [0x20001000, wordsOf([0x1234, 0, 0x20000000, ...Array(33).fill(0)])] }],
  panic: 'abort() was called',
};
export const ZEPHYR_SAMPLE = {
  reason: 30,
  registers: [0, 1, 2, 3, 12, 0x101, 0x1234, 0x1000000, 0x20000040, ...Array(8).fill(0)],
  memory: [
    [0x20000000, COUNTING],
    [0x20001000, COUNTING],
  ],
};
