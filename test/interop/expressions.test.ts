import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isDeviceError } from '../../src/device/common/errors.js';
import { bytesAs } from '../../src/device/debug/expression/conversion.js';
import { Expression, evaluate } from '../../src/device/debug/expression/expression.js';
import { assignExpression } from '../../src/device/debug/variables/assignment.js';
import { showDatum } from '../../src/device/debug/variables/format.js';
import { readDatum } from '../../src/device/debug/variables/reading.js';
import { Scope } from '../../src/device/debug/variables/scope.js';
import { Variable } from '../../src/device/debug/variables/variable.js';
import { Elf } from '../../src/device/firmware/elf/elf.js';
import { Firmware } from '../../src/device/firmware/firmware.js';
import { connectedTo } from '../support/debugger.js';
import { buildValues, printed, SOURCES, stoppedAt } from '../support/expressions.js';
import { scratchFolder } from '../support/folders.js';
import { describeWith } from '../support/programs.js';
import { qemuOnTcp } from '../support/qemu.js';

const folder = scratchFolder();
const inVisit = (build) => stoppedAt(folder, 'values.c:37', build);
const PROGRAMS = ['arm-none-eabi-gcc', 'riscv64-unknown-elf-gcc', 'clang', 'ld.lld', 'avr-gcc'];

describeWith([...PROGRAMS, 'qemu-system-arm', 'qemu-system-riscv32', 'qemu-system-avr'], 'C expressions', () => {
  test('have casts, literals, rows, addresses and functions', async () => {
    const { print, run } = await inVisit();
    const at = async (loc) => `0x${BigInt(await run(`pmem 0 sym ${loc}`)).toString(16)}`;
    const expected = {
      '((struct node *)untyped)->next->tag': '99',
      '*(int16_t (*)[2])cursor': '-40 50',
      '(enum state)200': 'FAILED',
      'flag ? BUSY : IDLE': 'BUSY',
      'table[2]@3': '30 -40 50',
      '*cursor@depth - 11': '-40 50',
      '2[table]': '30',
      '&table[8] - table': '8',
      '&name[1]': await at('name+1'),
      'greeting + 1': 'ello',
      '(char *)&name[3]': 'cd',
      '"a\\tb" "\\x41"': 'a\tbA',
      'sizeof "abc"': '4',
      'greeting == "hello" && name != "abc" && name == "ab"': '1',
      '0x1.8p1 + .5f': '3.5',
      '1 / 3.0f': '0.33333334',
      'offsetof(struct node, as.halves[1])': '11',
      '_Alignof(struct node)': '4',
      '(__typeof__(u8))-1': '255',
      '(uintptr_t)&port == (size_t)&port.CR': '1',
      visit: await at('visit'),
      '&visit': await at('visit'),
      'nodes[0].visit': await at('visit+1'),
      'nodes[0].visit == visit && *nodes[0].visit == &visit': '1',
      '&stack_top': '0x20002000',
      'level * 10 + other.c:level': '12',
      "'other.c'::level": '2',
      'doubled-other.c:level': '25',
      'flag?port.CR:plain': '81',
      'nodes[1].visit && *(int *)0x70000000': '0',
      'sizeof(*(struct node *)0x70000000) + sizeof(1 / 0)': '28',
      'sizeof visit(1, 0)': '4',
      $pc: await run('pmem 0 pc'),
      '$sp & 7': '0',
    };
    expect(await printed(print, expected)).toEqual(expected);
    expect(await print('outer + ($pc > main)', '-frame 1')).toBe('12');
    expect(await print('$pc', '-frame 1')).toBe(await run('dict get [lindex [pmem 0 bt] 1] pc'));
    expect(Number(await print('$sp', '-frame 1'))).toBeGreaterThan(Number(await print('$sp')));
  });

  test('need no firmware for numbers, registers and memory', async () => {
    const { run, failure } = await connectedTo('mock:m0');
    await run('pmem 0 wr 0x20000000 0xfffe0201; pmem 0 assign {$r1} -2');
    expect(await run('pmem 0 print {*(uint8_t *)0x20000000@2}')).toBe('1 2');
    expect(await run('list [pmem 0 print {*0x20000000 >> 16 == $r1}] [pmem 0 reg r1]')).toBe('1 0xfffffffe');
    expect((await failure('pmem 0 print count')).message).toContain('there are no symbols');
  });

  test.each([
    { flags: ['-gdwarf-5'] },
    { flags: ['-gdwarf-4'] },
    { flags: ['-gdwarf-3', '-gstrict-dwarf'] },
    { tool: 'clang', flags: ['-gdwarf-5'] },
    { tool: 'clang', flags: ['-gdwarf-4'] },
  ])('expand macros as the current line sees them, with %j', async (build) => {
    const { print, failure } = await inVisit(build);
    const expected = {
      'PORT->CR': '81',
      'FIELD(PORT->CR, PORT_CR_MODE)': '5',
      'MAX(MAX(1, plain), COUNT(table))': '8',
      'TEXT(a  + "b") EXPANDED_TEXT(STEP)': 'a + "b"1',
      'SECOND(1, (2, 3), 4) + NOTHING()': '45',
      'nodes->node_whole': '4660',
      'UINT8_MAX + (NULL == 0)': '256',
      ONLY_HERE: '5',
      plain: '7',
      STEP: '1',
    };
    expect(await printed(print, expected)).toEqual(expected);
    expect(await print('STEP', '-frame 1')).toBe('2');
    expect((await failure('pmem 0 print PING')).message).toContain('leads back to itself');
  });

  test('have the widths and the address spaces of an AVR', async () => {
    const { print, run } = await stoppedAt(folder, 'done', { tool: 'avr' });
    const expected = {
      'u16 + u16': '54466',
      '32767 + 1': '-32768',
      'sizeof(int) * 100 + sizeof(void *) * 10 + sizeof(double)': '224',
      greeting: 'hello',
      far: 'in flash',
      '((char *)&stored)[3] == far[3]': '1',
      'PORT->DATA[2]': '9',
      'nodes->next->weight': '70000',
      '&table[1]': await run('pmem 0 sym table+2'),
      'cursor == &table[3] && nodes->visit == visit': '1',
    };
    expect(await printed(print, expected)).toEqual(expected);
    expect(await run('pmem 0 assign cursor table; pmem 0 print *cursor')).toBe('10');
    expect(await run('pmem 0 assign cursor [pmem 0 print {&table[1]}]; pmem 0 print *cursor')).toBe('-20');
  });

  test('are shown in hex, and with what pointers lead to', async () => {
    const { print, core, run } = await inVisit();
    expect(await print('nodes[0]', '-hex')).toMatch(
      /^tag 0x61 weight 0xfffffffb small 0x6 trim 0x17 as {whole 0x1234 /,
    );
    expect(await print('raw', '-hex')).toBe('0xff 0xfe 0x41 0x0');
    await run('pmem 0 wr {nodes[1].visit} [pmem 0 sym visit]');
    const scope = await Scope.of(core, undefined);
    const view = async (source) => showDatum(await readDatum(await evaluate(scope, source))).replace(/0x\w+/g, 'ADDR');
    const expected = {
      cursor: 'ADDR <table+6>',
      greeting: 'ADDR "hello"',
      '&name[3]': 'ADDR <name+3> "cd"',
      '(char *)0x70000000': 'ADDR <unreadable>',
      name: '"ab\\000cd"',
      raw: '"\\377\\376A"',
      visit: '{int (int, const char *)} ADDR <visit>',
      'nodes[0].visit': 'ADDR <visit>',
      'nodes[1].visit': 'ADDR <visit> (no Thumb bit)',
    };
    expect(await printed(view, expected)).toEqual(expected);
  });

  test('are taken by assign, and as locations', async () => {
    const { print, run, failure } = await inVisit();
    await run('pmem 0 assign {table[plain - 6]} {plain * -3}; pmem 0 assign PORT->CR {PORT->CR & ~PORT_CR_MODE_Msk}');
    await run("pmem 0 assign cursor {&table[1]}; pmem 0 assign single {1 / 4.0}; pmem 0 assign letter {'z'}");
    expect(await run('lmap each {*cursor port.CR single letter} {pmem 0 print $each}')).toBe('-21 1 0.25 122');
    expect((await failure('pmem 0 assign u8 {255 + 1}')).message).toContain('cannot hold 256');
    const base = Number(await print('&table'));
    const locs = '{table + 2} {&table[0] + 2} {table[plain - 4]} {cursor + plain} {(char *)table + 1} {table[1]+4-1}';
    expect(await run(`lmap loc {${locs}} {expr {[pmem 0 sym $loc] - ${base}}}`)).toBe('2 4 6 16 1 5');
    expect(await run('expr {[pmem 0 sym {$sp+8}] - [pmem 0 reg sp]}')).toBe('8');
    expect(await run('pmem 0 sym FAILED')).toBe('0xc8');
    expect(await run('pmem 0 bkpt 0 *nodes->visit; dict get [lindex [pmem 0 bkpt] 0] addr')).toBe(await print('visit'));
    await run('pmem 0 watch 0 PORT->DATA; pmem 0 watch 1 {*cursor@2}; pmem 0 watch 2 {&u8}');
    expect(await run('lmap each [pmem 0 watch] {dict get $each size}')).toBe('6 4 1');
    expect(await run('plot {(i8 + 1) * 2} -count 2 -every 1')).toBe('-198 -198');
  });

  test('take back what print gave for any char array', async () => {
    const { run, print, failure } = await inVisit();
    await run('set saved [pmem 0 print raw]; pmem 0 assign raw x; pmem 0 assign raw $saved');
    expect(await print('raw', '-hex')).toBe('0xff 0xfe 0x41 0x0');
    expect(await run('pmem 0 assign full [pmem 0 print full]; pmem 0 print full')).toBe('full');
    expect(await run('pmem 0 assign name \u00e9; pmem 0 print name -hex')).toMatch(/^0xc3 0xa9 0x0 /);
    expect((await failure('pmem 0 assign name 12345678')).message).toContain('room for 7 bytes and a NUL');
  });

  test('name the place and the cause of what is wrong', async () => {
    const { failure } = await inVisit();
    const expected = {
      'plain + * ': 'expected a value at its end',
      'table[1 2]': 'expected "]" at "2]"',
      'plain # 2': 'expected an operator or the end at "# 2"',
      '1 + 0x1g': '"0x1g" is not a valid number at "0x1g"',
      "'\\q'": 'is not a valid character',
      '(Nosuch *)untyped': 'no type "Nosuch" at "Nosuch *)untyped"',
      '(struct nosuch *)0': 'no type "struct nosuch"',
      '(long char)1': 'no type "long char"',
      'plain++': '"++" would change the target',
      '1 + plain / (natural - 3)': '"plain / (natural - 3)" divides by zero',
      '1 << 32': 'shifts a value of 32 bits by 32',
      'single % 2': '"single" is not an integer, but of type float',
      'port + 1': '"port" is not a number, but of type Port_TypeDef',
      '(int)port': 'is of type Port_TypeDef, which cannot become int',
      'cursor + cursor': 'adds two pointers',
      '*untyped': 'points to no known type',
      '0 && plian': 'no variable "plian"; did you mean "plain"?',
      '(1 + 1)@2': 'is not in memory',
      'table[0]@0': 'no number of elements',
      'table[0]@4000000000': 'is too large to print',
      'visit(1, "a")': 'would run code on the target; use "call"',
      $r77: 'no register "r77"',
      'MAX(1)': 'macro "MAX" takes 2 arguments, not 1',
      HUGE: 'a macro expands to over 100000 tokens',
      [`${'('.repeat(2000)}1`]: 'it nests over 500 deep',
      [`${'-~'.repeat(2000)}1`]: 'it nests over 500 deep',
      [`1${'+1'.repeat(2000)}`]: 'it nests over 500 deep',
      [`(int ${'*'.repeat(4000)})0`]: 'it nests over 500 deep',
      [`${'FIRST('.repeat(500)}1${')'.repeat(500)}`]: 'macro',
      [' '.repeat(5000)]: 'over 4096 characters',
    };
    for (const [source, message] of Object.entries(expected))
      expect(await failure(`pmem 0 print {${source}}`)).toEqual({
        kind: 'USAGE',
        message: expect.stringContaining(message),
      });
    expect(await failure('pmem 0 print {1 + ((struct node *)0x70000000)->weight}')).toEqual({
      kind: 'MEMORY',
      message: expect.stringMatching(/"\(\(struct node \*\)0x70000000\)->weight": .*0x70000004/),
    });
  });

  test('give a value or an error of ours for any text, and write nothing', async () => {
    const { core, run } = await inVisit();
    const pieces = [
      ...'( ) ( ) [ ] . -> * & + - ~ ! / % << >> < > == && || ? : , @ :: # ## ... = ++ { } \\ \' " /* */ $'.split(' '),
      ...'sizeof typeof offsetof struct enum node int unsigned char void const float static_cast Port_TypeDef'.split(
        ' ',
      ),
      ...'nodes next table cursor visit untyped single name port stack_top state BUSY $sp $r0 other.c: level as'.split(
        ' ',
      ),
      ...'PORT MAX FIELD TEXT SECOND PING TWICE 0 1 08 0x 1e999 .5 99999999999999999999999 "a" \'a\' é'.split(' '),
    ];
    const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((all) => all.join(' '));
    const operand = fc.constantFrom(
      ...'nodes *nodes table cursor visit untyped single name port stack_top $sp 0 -1 1e999 "a"'.split(' '),
    );
    const shapes = [
      'A+B',
      'A-B',
      'A[B]',
      '&A[B]',
      'A@B',
      'A?B:A',
      'A==B',
      'A<<B',
      '*A&&B',
      '(typeof(A))B',
      'sizeof(A%B)',
      'A(B)',
    ];
    const wellFormed = fc
      .tuple(fc.constantFrom(...shapes), operand, operand)
      .map(([shape, A, B]) => shape.replace(/[AB]/g, (key) => `(${{ A, B }[key]})`));
    const scope = await Scope.of(core, undefined);
    const before = await run('pmem 0 rd 0x20000000 128');
    let values = 0;
    for (const source of fc.sample(fc.noBias(fc.oneof(soup, soup, wellFormed, fc.string({ unit: 'binary' }))), {
      seed: 3,
      numRuns: Number(process.env.PMEMSH_RUNS ?? 2000),
    }))
      try {
        await readDatum(await evaluate(scope, source));
        values++;
      } catch (error) {
        if (!isDeviceError(error) || /\n/.test(error.message)) throw new Error(source, { cause: error });
      }
    expect(values).toBeGreaterThan(100);
    expect(await run('pmem 0 rd 0x20000000 128')).toBe(before);
  });

  test('are parsed once, checked ahead, converted, and call through a hook', async () => {
    const { core, run, print } = await stoppedAt(folder, 'main');
    const condition = new Expression("depth > STEP && *why == 'h'");
    const ahead = Scope.at(core, { address: BigInt(await run('pmem 0 sym values.c:37')) });
    expect((await condition.check(ahead)).size).toBe(4);
    await expect(new Expression('outer').check(ahead)).rejects.toThrow('no variable "outer"');
    await run('pmem 0 cmd until values.c:37');
    const scope = await Scope.of(core, undefined);
    expect(condition.treeIn(scope)).toBe(condition.treeIn(await Scope.of(core, undefined)));
    expect(await condition.holds(scope)).toBe(true);
    const calls = [];
    const call = async ({ address, type }, [first]) => {
      const bytes = await bytesAs(first, type.parameters()[0]);
      calls.push([`0x${address.toString(16)}`, bytes.toString('hex')]);
      return Variable.ofBytes(scope, '', type.returns(), bytes);
    };
    expect(await (await evaluate(scope, 'nodes->visit(-2.9, 0) * 2 + (0 && visit(1, 0))', call)).number()).toBe(-4n);
    expect(await (await evaluate(scope, 'nodes->trim')).bytes()).toEqual(Buffer.from('f7ffffff', 'hex'));
    expect(calls).toEqual([[await run('pmem 0 sym visit'), 'feffffff']]);
    for (const [target, source] of [
      ['name', '"x\\0y"'],
      ['nodes[2]', 'nodes[1]'],
      ['state', 'FAILED'],
      ['nodes->trim', '-plain'],
    ])
      await assignExpression(scope, await evaluate(scope, target), source);
    expect(await print('name[2] + nodes[2].weight + state + nodes->trim')).toBe(`${121 + 70000 + 200 - 7}`);
  });

  test('have their types listed by ptype, and their symbols by syms', async () => {
    const { run, print } = await inVisit();
    const typeOf = (source) => run(`dict get [pmem 0 ptype {${source}}] name`);
    const names = {
      PORT: 'Port_TypeDef *',
      'PORT->CR': 'volatile uint32_t',
      '&grid[1]': 'uint8_t (*)[4]',
      'nodes->visit': 'int (*)(int, const char *)',
      'u8 + 1ULL': 'unsigned long long',
      'char *const [2]': 'char *const [2]',
      '*(struct node *)0': 'struct node',
    };
    expect(await printed(typeOf, names)).toEqual(names);
    const members = await run('dict get [pmem 0 ptype {struct node}] members');
    expect(members).toContain(
      '{name weight type int32_t offset 4 size 4} {name small type {unsigned int} offset 8 size 4 bit 0 bits 3}',
    );
    expect(await run('pmem 0 ptype state')).toContain('size 1 members {{name IDLE value 0} {name BUSY value 5} ');
    expect(await run('lmap each [pmem 0 syms {[lv]e[!-~]el}] {file tail [dict get $each file]}')).toMatch(
      /^(values.c other.c|other.c values.c)$/,
    );
    expect(await run('pmem 0 syms vis*')).toMatch(`{name visit kind function addr ${await print('visit')} size `);
    expect(await run('dict remove [lindex [pmem 0 syms grid] 0] addr file')).toBe(
      'name grid kind variable size 8 type {uint8_t [2][4]} line 19',
    );
  });

  test('reach the halves of a double register where the stub has only the whole', async () => {
    const { run, print } = await stoppedAt(folder, 'main', { tool: 'm4f' });
    await run('pmem 0 reg d1 0x3fe0000040400000; pmem 0 assign {$s2} -2.0');
    expect(await run('list [pmem 0 reg s3] [pmem 0 reg d1]')).toBe('0x3fe00000 0x3fe00000c0000000');
    expect(await print('$s3 * $s2')).toBe('-3.5');
  });

  test.each([
    ['arm-none-eabi-gcc -mcpu=cortex-m3', 0, 0x20000000, 'qemu-system-arm -M mps2-an385'],
    [
      'riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32',
      0x80000000,
      0x80200000,
      'qemu-system-riscv32 -M virt -bios none',
    ],
  ])("read thread-local variables and picolibc's errno: %s", async (compiler, flash, ram, emulator) => {
    const elf = join(folder, `threads-${flash}.elf`);
    const [[cc, ...flags], [qemu, ...machine]] = [compiler.split(' '), emulator.split(' ')];
    const layout = `-Wl,--defsym=__flash=${flash},--defsym=__ram=${ram}`;
    execFileSync(cc, [...flags, '--specs=picolibc.specs', '-g', layout, join(SOURCES, 'threads.c'), '-o', elf], {
      stdio: 'pipe',
    });
    const { run, failure } = await connectedTo((await qemuOnTcp(qemu, [...machine, '-kernel', elf])).spec);
    await run(`pmem 0 elf {${elf}}`);
    expect(await failure('pmem 0 print mine')).toEqual({
      kind: 'UNSUPPORTED',
      message: expect.stringContaining('thread-local'),
    });
    await run('pmem 0 cmd until done');
    expect(await run('lmap name {mine hidden errno calls} {pmem 0 print $name}')).toBe('1234 2147483647 34 40');
  });

  test('say so when a location has an operation that we lack', async () => {
    const { core, elf, run, failure } = await inVisit();
    const bytes = readFileSync(elf);
    const location = (await Scope.of(core, 0)).locals().get('doubled').block(0x02);
    const { fileOffset } = core.firmware.elf.section('.debug_info');
    const info = core.firmware.dwarf.sections.find('info').bytes;
    bytes[fileOffset + location.byteOffset - info.byteOffset] = 0xee;
    core.firmware = new Firmware(new Elf(elf, bytes));
    expect(await failure('pmem 0 print doubled')).toEqual({
      kind: 'UNSUPPORTED',
      message: expect.stringContaining('operation 0xee'),
    });
    expect(await run('pmem 0 locals')).toBe('depth 13 why hello doubled <unsupported>');
  });

  test('keep the symbols and the other units when one unit cannot be read', async () => {
    const { core, elf, run, failure, warnings } = await stoppedAt(folder, 'done');
    const bytes = readFileSync(buildValues(folder));
    const unit = core.firmware.dwarf.units().find(({ root }) => root.name.endsWith('values.c'));
    bytes[core.firmware.elf.section('.debug_info').fileOffset + unit.offset + 4] = 9;
    writeFileSync(`${elf}.damaged`, bytes);
    await run(`pmem 0 elf {${elf}.damaged}; pmem 0 bkpt add visit`);
    expect(await run('list [lmap frame [pmem 0 bt] {dict get $frame function}] [pmem 0 print level]')).toBe(
      '{done visit main reset} 2',
    );
    expect(await failure('pmem 0 print table')).toEqual({
      kind: 'FILE',
      message: expect.stringContaining('version 9'),
    });
    expect(warnings).toEqual([expect.stringContaining('some debug information cannot be read')]);
  });
});
