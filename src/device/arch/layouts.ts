// The registers of a `g` reply, for stubs that publish no description or a wrong one. Each is `name:bits`.

export interface Layout {
  /** What `arch=` calls it. Variants share a name, and differ in size. */
  readonly name: LayoutName;
  /** As a target description would have it. */
  readonly architecture: string;
  readonly registers: readonly { readonly name: string; readonly bits: number }[];
  /** More may follow, which depends on the chip and the stub. */
  readonly isPrefix: boolean;
}

function series(prefix: string, count: number, bits: number, first = 0): string {
  return Array.from({ length: count }, (_, index) => `${prefix}${first + index}:${bits}`).join(' ');
}

function layout(name: LayoutName, architecture: string, registers: string, isPrefix = false): Layout {
  const fields = registers.split(' ').map((field) => field.split(':'));
  return {
    name,
    architecture,
    isPrefix,
    registers: fields.map(([each = '', bits = 32]) => ({ name: each, bits: Number(bits) })),
  };
}

export const LAYOUT_NAMES = [
  'aarch64',
  'arm',
  'avr',
  'cortex-m',
  'i386',
  'msp430',
  'riscv32',
  'riscv64',
  'x86-64',
  'xtensa',
] as const;

export type LayoutName = (typeof LAYOUT_NAMES)[number];

export function builtInLayouts(): Layout[] {
  const arm = `${series('r', 13, 32)} sp lr pc`;
  // GDB's first Arm layout has a floating-point unit that no chip has had for decades.
  const fpa = `${series('f', 8, 96)} fps`;
  const xtensa = `pc ${series('ar', 64, 32)}`;
  const esp32 = `${xtensa} lbeg lend lcount sar windowbase windowstart configid0 configid1 ps threadptr br scompare1 acclo acchi ${series('m', 4, 32)}`;
  const floats = `${series('f', 16, 32)} fcr fsr`;
  const aarch64 = `${series('x', 31, 64)} sp:64 pc:64 cpsr`;
  const amd64 = `rax:64 rbx:64 rcx:64 rdx:64 rsi:64 rdi:64 rbp:64 rsp:64 ${series('r', 8, 64, 8)} rip:64 eflags cs ss`;
  return [
    layout('arm', 'arm', `${arm} ${fpa} cpsr`),
    layout('cortex-m', 'armv7-m', `${arm} xpsr`),
    layout('cortex-m', 'armv7-m', `${arm} ${fpa} xpsr`),
    layout('riscv32', 'riscv:rv32', `${series('x', 32, 32)} pc`),
    layout('riscv64', 'riscv:rv64', `${series('x', 32, 64)} pc:64`),
    layout('avr', 'avr', `${series('r', 32, 8)} sreg:8 sp:16 pc`),
    layout('xtensa', 'xtensa', `${esp32} expstate f64r_lo f64r_hi f64s ${floats}`),
    layout('xtensa', 'xtensa', `${esp32} ${floats} gpio_out`),
    layout('xtensa', 'xtensa', xtensa, true),
    layout('msp430', 'msp430', `pc:16 sp:16 sr:16 cg:16 ${series('r', 12, 16, 4)}`),
    layout('aarch64', 'aarch64', `${aarch64} ${series('v', 32, 128)} fpsr fpcr`),
    layout('aarch64', 'aarch64', aarch64, true),
    layout('i386', 'i386', 'eax ecx edx ebx esp ebp esi edi eip eflags cs ss ds es fs gs', true),
    // kgdb leaves out the last segment registers.
    layout('x86-64', 'i386:x86-64', `${amd64} ds es`),
    layout('x86-64', 'i386:x86-64', `${amd64} ds es fs gs`, true),
  ];
}
