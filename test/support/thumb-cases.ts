// Makes the cases of test/firmware/m0/cases.S. What an opcode is, and how to set it up, is taken from objdump.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORMS } from '../../src/device/mock/arm/thumb/decode.js';
import { buildForBoard, outputOnMock, outputOnQemu } from './lockstep.js';
import { seeded } from './random.js';

const REGISTERS = 'r0 r1 r2 r3 r4 r5 r6 r7 r8 r9 r10 r11 lr'.split(' ');
const RESULTS = [
  ...REGISTERS,
  'sp',
  'apsr',
  'cfsr',
  'memory',
  'fpscr',
  ...Array.from({ length: 32 }, (_, n) => `s${n}`),
];
const CONDITIONS = 'eq ne cs cc mi pl vs vc hi ls ge lt gt le'.split(' ');
const INTEGERS = [
  ...[0, 1, 2, 7, 8, 15, 16, 31, 32, 33, 63, 64, 0x7f, 0x80, 0xff, 0x100, 0x120, 0x7fff, 0x8000, 0xffff, 0x10000],
  ...[
    0x7fffffff, 0x80000000, 0x80000001, 0x80008000, 0x7fff7fff, 0x7fff8000, 0x80808080, 0x7f7f7f7f, 0x40000000, -1, -2,
  ],
];
/** Zero, denormals, the edges of half precision and of the integers, ties, the largest, infinity and NaNs. */
const SINGLES = [
  ...[
    0, 1, 0x400000, 0x7fffff, 0x800000, 0x800001, 0xffffff, 0x33000000, 0x33800000, 0x387fc000, 0x387fe000, 0x38800000,
  ],
  ...[0x3f000000, 0x3f7fffff, 0x3f800000, 0x3f800001, 0x3fc00000, 0x40200000, 0x46fffe00, 0x477fe000, 0x477ff000],
  ...[0x47ffe000, 0x47fff000, 0x4b000000, 0x4effffff, 0x4f000000, 0x4f800000, 0x7f000000, 0x7f7fffff, 0x7f800000],
  ...[0x7f800001, 0x7fa12345, 0x7fc00000, 0x7fc54321, 0x7c007e00, 0x7d000001, 0x03ff7bff],
];
/** The same for the high words of doubles, with the edges of single precision. */
const DOUBLES = [
  ...[0, 0x80000, 0xfffff, 0x100000, 0x1fffff, 0x36900000, 0x36a00000, 0x380fffff, 0x38100000, 0x3ca00000, 0x3fe00000],
  ...[0x3fefffff, 0x3ff00000, 0x3ff80000, 0x40040000, 0x40effc00, 0x41dfffff, 0x41e00000, 0x41efffff, 0x41f00000],
  ...[0x43300000, 0x47efffff, 0x47f00000, 0x7fe00000, 0x7fefffff, 0x7ff00000, 0x7ff40000, 0x7ff80000],
];
/** Armv8.1-M gave these names to opcodes that are unpredictable before it. */
const LATER_INSTRUCTIONS =
  /aut|^pac|^(cs(el|inc|inv|neg|etm?)|cinc|cinv|cneg|(asr|ls[lr])l|[su]q?r?sh[lr]l?|clrm|vscclrm)$/;
/** The Cortex-M3 does not have these, but QEMU's runs them. */
const DSP_ON_QEMU_M3 = /^([su]sat16|[su]xta[bh]|sm(l[as]l?d|u[as]d|lawb|lawt|ulw)|usada?8)/;
/** Few random opcodes of these have a list that exists. */
const FP_MULTIPLES = ['vldm', 'vstm'].flatMap((name) =>
  ['ia r1, {s5-s31}', 'ia r1!, {d2-d3}', 'db r1!, {s0}', 'db r1!, {d0-d15}'].map(
    (rest) => `mov r1, sp; ${name}${rest}`,
  ),
);
const POOL_WORDS = 8192;

/** Cases that cannot be random, since they jump or use system registers. r0 tells which way was taken. */
function writtenCases({ core }) {
  // QEMU takes a jump to an even address that is not a word's for an unaligned access.
  const skip = (jump) => `${jump}; mov r0, #1; .balign 4; 1:`;
  const through = (setUp, jump) => skip(`adr.w r1, 1f + 1; ${setUp}; ${jump}`);
  return [
    ...CONDITIONS.flatMap((code) => [`b${code}.n 1f`, `b${code}.w 1f`, `it ${code}; bl${code} 1f`].map(skip)),
    ...CONDITIONS.map(
      (code, at) => `itete ${code}; add${code} r0, r1; sub${CONDITIONS[at ^ 1]} r2, r3; cmp${code} r4, r5;
        lsl${CONDITIONS[at ^ 1]} r6, r7`,
    ),
    ...['b.n 1f', 'b.w 1f', 'bl 1f', 'cbz r1, 1f', 'cbnz r2, 1f', 'movs r1, #4; add pc, r1; nop'].map(skip),
    ...['bx r1', 'blx r1', 'mov pc, r1'].flatMap((jump) => [through('', jump), through('subs r1, #1', jump)]),
    through('mov lr, r1', 'blx lr'),
    ...['rrx r0, r1', 'rrxs r0, r1', 'teq r0, r1, rrx', 'mvn r0, r1, asr #32', 'lsrs.w r0, r1, #32'],
    ...['pop {r2, pc}', 'pop.w {r8, pc}', 'ldr pc, [sp, #4]', 'ldr pc, [sp, #4]!'].map((jump) =>
      through('push {r0, r1}', jump),
    ),
    skip('and r1, #1; tbb [pc, r1]; 2: .byte (1f - 2b) / 2, 1'),
    skip('and r1, #1; tbh [pc, r1, lsl #1]; 2: .hword (1f - 2b) / 2, 2'),
    ...['', 'b', 'h'].flatMap((size) =>
      ['', 'clrex', `strex${size} r4, r5, [sp]`].map(
        (between) => `ldrex${size} r1, [sp]; ${between}; strex${size} r2, r3, [sp]`,
      ),
    ),
    ...(core === 'm33' ? ['', 'b', 'h'].map((size) => `ldaex${size} r1, [sp]; stlex${size} r2, r3, [sp]`) : []),
    ...['apsr', 'ipsr', 'xpsr', 'epsr', 'psp', 'msp'].map((name) => `mrs r0, ${name}`),
    ...['nzcvq', ...(core === 'm3' ? [] : ['g', 'nzcvqg'])].map((fields) => `msr apsr_${fields}, r1`),
    ...['primask', 'faultmask', 'basepri'].map(
      (name) => `msr ${name}, r1; mrs r0, ${name}; mov r1, #0; msr ${name}, r1`,
    ),
    'msr basepri, r1; msr basepri_max, r2; mrs r0, basepri; mov r1, #0; msr basepri, r1',
    ...['i', 'f', 'if'].map((masks) => `cpsid ${masks}; mrs r0, primask; mrs r1, faultmask; cpsie ${masks}`),
    ...(core === 'm3' ? [] : ['vpush {s3-s9}; vpop {s20-s26}', 'vpush {d1-d15}; vpop {d0-d14}', ...FP_MULTIPLES]),
    ...(core === 'm33' ? ['tt r0, r1; and r0, #0xf0000', 'ttt r0, r1; and r0, #0xf0000'] : []),
    ...['nop', 'nop.w', 'yield', 'sev; wfe', 'sev.w; wfe.w', 'dsb', 'dmb', 'isb', 'udf #1', 'udf.w #1', 'mov r0, pc'],
  ].map((source) => ({ source, text: source.replace(/\s+/g, ' ') }));
}

function fill(pattern, random) {
  // Fields of all ones or all zeros are often other instructions.
  const eighthsSet = new Map([...pattern].map((letter) => [letter, random.pick([0, 8, 2, 2, 4, 4, 4, 4, 4, 4, 4, 4])]));
  const bitOf = (letter) => (random.below(8) < eighthsSet.get(letter) ? 1 : 0);
  return Number.parseInt(pattern.replaceAll(' ', '').replace(/[a-z]/gi, bitOf), 2);
}

/** Each opcode with objdump's text for it. An IT instruction would change the reading of those after it. */
export function disassemble(folder, opcodes) {
  const kept = opcodes.filter((opcode) =>
    opcode > 0xffff ? opcode >= 0xe8000000 : opcode < 0xe800 && opcode >> 8 !== 0xbf,
  );
  const halves = kept.flatMap((opcode) => (opcode > 0xffff ? [opcode >>> 16, opcode & 0xffff] : [opcode, 0xbf00]));
  const path = join(folder, 'opcodes.bin');
  writeFileSync(path, Uint16Array.from(halves));
  const flags = [
    '-D',
    '-z',
    '-b',
    'binary',
    '-m',
    'armv8-m.main',
    '-M',
    'force-thumb,reg-names-std',
    '--no-show-raw-insn',
  ];
  const listing = execFileSync('arm-none-eabi-objdump', [...flags, path], { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return [...listing.matchAll(/^ *(\w*[048c]):\t(.*)/gm)].map(([, at, text]) => ({
    address: Number.parseInt(at, 16),
    opcode: kept[Number.parseInt(at, 16) / 4],
    text: text.replace(/\s+/g, ' '),
  }));
}

/** Whether Arm's manual says what it does, and it does not leave its case. */
function isUsable({ opcode, text }) {
  if (/unpredictable|undefined|illegal|bad|\?|impl def|invalid/i.test(text)) return false;
  const [, name, operands] = /^([^ .]*)\S* ?([^@;]*)/.exec(text);
  if (
    /^(b|bl|bx|blx|b[a-z]{2}|cbn?z|tb[bh]|svc|bkpt|cps.*|msr|mrs|wf[ie]|sev.*|tt.*)$/.test(name) &&
    !/^b(ic|fi|fc)/.test(name)
  )
    return false;
  if (LATER_INSTRUCTIONS.test(name)) return false;
  if (
    /^(pldw|(ld|st)[arl]exd)$/.test(name) ||
    (/^pl[di]$/.test(name) && (opcode & 0x800800) === 0x800 && (opcode & 0x700) !== 0x400)
  )
    return false;
  if ((name === 'vcvt' && operands.includes('#-')) || (/sat16/.test(name) && opcode & 0x30)) return false;
  const [lowest, width] = [...operands.matchAll(/#(\d+)/g)].map(([, digits]) => Number(digits));
  if (/^([su]bfx|bf[ic])$/.test(name) && lowest + width > 32) return false;
  const registers = operands.match(/\b(?:r\d+|sp|lr|pc)\b/g) ?? [];
  const isRepeated = (list) => new Set(list).size < list.length;
  const isLiteral = /^v?ldr(s?[bh]|d)? (?!pc)[^[]*\[pc(, #-?\d+)?\] ?$|^(add|sub)w? r\d+, pc, #|^pl[di] \[pc/.test(
    `${name} ${operands}`,
  );
  if (registers.includes('r12') || (registers.includes('pc') && !isLiteral)) return false;
  const isStackArithmetic = /^(add|sub)w?$/.test(name) && /^\w+, sp, #|^sp, #/.test(operands);
  const isStackBase = /\[sp|^sp!?, \{/.test(operands) && registers.filter((each) => each === 'sp').length === 1;
  if (
    registers.includes('sp') &&
    !isStackArithmetic &&
    !isStackBase &&
    !(opcode <= 0xffff && /^(mov|add|cmp)$/.test(name))
  )
    return false;
  if (/^(ldm|stm|push|pop)/.test(name)) {
    const count = operands.slice(operands.indexOf('{')).match(/\w+/g)?.length ?? 0;
    if (count < (opcode > 0xffff ? 2 : 1)) return false;
  }
  if (
    /^v(ldm|stm|push|pop)|^f(ld|st)m/.test(name) &&
    (!(opcode & 0xfe) || /[sd]-|s3[2-9]|s[4-9]\d|[sd]\d{3}|overflow/.test(text))
  )
    return false;
  const hasTwoResults = /^(ldrd|[su]mull|[su]ml[as]l.*|umaal|vmov)$/.test(name);
  if (hasTwoResults && isRepeated(registers.slice(0, 2))) return false;
  if (/^(rev|rbit|clz)/.test(name) && opcode > 0xffff && ((opcode >>> 16) ^ opcode) & 15) return false;
  return !(
    (/!|\], /.test(operands) || /^st[rl]ex|^[^[]*\[\w+, [rl]/.test(`${name} ${operands}`)) &&
    isRepeated(registers)
  );
}

/** Points the base of an access into the window, mostly at a word. */
function aim(text, values, middle, random) {
  const [, base, index, shift = 0, offset = 0] =
    /\[(\w+)(?:, (\w+)(?:, lsl #(\d))?|, #(-?\d+))?/.exec(text) ?? /^\w*(?:ldm|stm)\S* (\w+)/.exec(text) ?? [];
  if (base === undefined || base === 'pc') return;
  if (index) values[index] = 4 * (random.below(9) - 4);
  // QEMU does not check the alignment of an exclusive store that is to fail.
  const skew = random.below(4) || /^st[rl]ex/.test(text) ? 0 : random.below(8);
  values[base] = middle - offset - (index ? values[index] << shift : 0) + skew;
}

function floatPool(random) {
  const sign = () => random.below(2) << 31;
  const bits = (count) => (random.word() >>> (32 - count)) & (-1 << random.pick([0, 0, 10, count - 2]));
  const single = () =>
    sign() |
    (random.below(2)
      ? random.pick(SINGLES)
      : ((random.pick([1, 60, 112, 120, 120, 120, 238]) + random.below(16)) << 23) | bits(23));
  const double = () =>
    random.below(2)
      ? [random.pick([0, 0, 0, 1, -1, 0x10000000, 0xf0000000, 0xffe00000]), sign() | random.pick(DOUBLES)]
      : [
          bits(32),
          sign() | ((random.pick([1, 505, 890, 1016, 1016, 1016, 1040, 2030]) + random.below(16)) << 20) | bits(20),
        ];
  return {
    singles: Array.from({ length: POOL_WORDS }, single),
    doubles: Array.from({ length: POOL_WORDS / 2 }, double).flat(),
  };
}

function runOf(each, index, board, random) {
  const middle = board.ram + 8192;
  const integer = () => (random.below(2) ? random.pick(INTEGERS) : random.word() >> random.pick([0, 0, 0, 16, 24]));
  const values = { ...Object.fromEntries(REGISTERS.map((name) => [name, integer()])), sp: middle };
  if (each.opcode !== undefined) aim(each.text, values, middle, random);
  // Half of the runs are in the usual mode, and half of those have been inexact before.
  const fpscr = random.below(2) ? random.word() & 0xf7c00000 : random.below(2) << 4;
  const pool = `${/f64( |$|\.[su])|\.f64 /.test(each.text) ? 'doubles' : 'singles'} + ${8 * random.below(POOL_WORDS / 2 - 16)}`;
  const words = [random.word(), fpscr, pool, values.sp & ~3, ...REGISTERS.map((name) => values[name])];
  return { ...each, row: `.word case${index} + 1, ${words.join(', ')}` };
}

/**
 * Runs `perForm` opcodes of each of our forms, `others` of any kind, and the written cases, on QEMU and on the mock,
 * both stepped and translated. Returns the differences, and the mnemonics that ran without a fault.
 */
export async function compareInstructions(folder, board, { seed, perForm, others, runs }) {
  const random = seeded(seed);
  const ofForms = FORMS.map(({ pattern }) =>
    Array.from({ length: (/oooo s|u kk|101z iiiiiiii|oo mmmm/.test(pattern) ? 400 : 40) * perForm }, () =>
      fill(pattern, random),
    ),
  );
  const ofAnyKind = Array.from({ length: others }, () => (random.word() | 0xe8000000 | (random.below(2) << 28)) >>> 0);
  const usable = disassemble(folder, [...ofForms.flat(), ...ofAnyKind]).filter(
    (each) => isUsable(each) && !(board.core === 'm3' && DSP_ON_QEMU_M3.test(each.text)),
  );
  const texts = new Map(usable.map(({ opcode, text }) => [opcode, text]));
  const nameOf = (opcode) => texts.get(opcode).split(' ')[0];
  // A form may hold dozens of mnemonics, and each is to be tried.
  const chosen = ofForms.flatMap((opcodes) => {
    const seen = new Map();
    const isWanted = (opcode, at) =>
      seen.set(nameOf(opcode), (seen.get(nameOf(opcode)) ?? 0) + 1).get(nameOf(opcode)) <= perForm / 3 || at < perForm;
    return opcodes.filter((opcode) => texts.has(opcode)).filter(isWanted);
  });
  const generated = [...chosen, ...ofAnyKind.filter((opcode) => texts.has(opcode))].flatMap((opcode) => {
    const text = `${texts.get(opcode)} (${opcode.toString(16)})`;
    const source = `.inst.${opcode > 0xffff ? 'w' : 'n'} ${opcode}`;
    const plain = { opcode, text, source };
    if (random.below(6) || opcode >>> 24 === 0xfe || opcode < 0x40) return [plain];
    const it = `.inst.n ${0xbf08 | (random.below(14) << 4)}`;
    return [plain, { opcode, text: `${text} in an IT block`, source: `${it}; ${source}` }];
  });
  const cases = [...generated, ...writtenCases(board)];
  const countOf = ({ text }) => (/^v.*\.f/.test(text) && board.core !== 'm3' ? 4 * runs : runs);
  const all = cases.flatMap((each, index) =>
    Array.from({ length: countOf(each) }, () => runOf(each, index, board, random)),
  );
  const { singles, doubles } = floatPool(random);
  const lines = [
    ...cases.map(({ source }, index) => `case${index}: ${source}; b.w finish`),
    `.balign 8; .space 4096; singles: .word ${singles}; doubles: .word ${doubles}; runs:`,
    ...all.map(({ row }) => row),
    '.space 72',
  ];
  writeFileSync(join(folder, 'cases.inc'), `${lines.join('\n')}\n`);
  const { elf } = buildForBoard(folder, board, 'cases.S', ['-g0', '-I', folder]);
  const wordsOf = (bytes) => new Uint32Array(Uint8Array.from(bytes).buffer);
  const expected = wordsOf(outputOnQemu(board, elf, 4 * RESULTS.length * all.length));
  const differences = new Map();
  for (const [how, heat] of [
    ['stepped', Infinity],
    ['translated', 1],
  ]) {
    const actual = wordsOf(await outputOnMock(board, elf, heat));
    for (let at = 0; at < all.length * RESULTS.length; at++) {
      if (actual[at] === expected[at] && at < actual.length) continue;
      const { text, row } = all[Math.floor(at / RESULTS.length)];
      const values = `${actual[at]?.toString(16)}, and on QEMU ${expected[at]?.toString(16)}`;
      if (!differences.has(text))
        differences.set(text, `${text}, ${how}: ${RESULTS[at % RESULTS.length]} is ${values}; ${row}`);
    }
  }
  const sound = all.filter(
    ({ text }, index) => !text.includes('IT block') && expected[index * RESULTS.length + RESULTS.indexOf('cfsr')] === 0,
  );
  const mnemonics = new Set(sound.flatMap(({ text }) => text.match(/(?<=^|; )\w+/g)));
  return { differences: [...differences.values()], mnemonics, cases: cases.length, runs: all.length };
}
