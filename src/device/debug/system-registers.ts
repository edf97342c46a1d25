import { lazy } from '../firmware/lookup.js';
import type { Field, Group, Register } from '../firmware/svd/model.js';
import { FAULT_BITS } from './fault/cortex-m-status.js';

/** `r` is read-only, `w` write-only, and `1` acts when a one is written and ignores a zero. */
type Access = 'r' | 'w' | '1';
type FieldRow = readonly [name: string, lsb: number, width: number, description: string, access?: Access];
type Row = readonly [name: string, offset: number, description: string, fields?: readonly FieldRow[], access?: Access];

const INTERRUPTS = 240;
/** AIRCR ignores a write without it. */
const KEY = 0x05fa0000n;

function flags(access: Access | undefined, bits: Readonly<Record<string, readonly [number, string]>>): FieldRow[] {
  return Object.entries(bits).map(([name, [lsb, description]]) => [name, lsb, 1, description, access]);
}

function range<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

const SCB: readonly Row[] = [
  [
    'CPUID',
    0x00,
    'Which core this is',
    [
      ['REVISION', 0, 4, 'The p of its rNpM'],
      ['PARTNO', 4, 12, 'The model'],
      ['ARCHITECTURE', 16, 4, '0xc is baseline, 0xf mainline'],
      ['VARIANT', 20, 4, 'The r of its rNpM'],
      ['IMPLEMENTER', 24, 8, '0x41 is Arm'],
    ],
    'r',
  ],
  [
    'ICSR',
    0x04,
    'Exceptions that are active and pending',
    [
      ['VECTACTIVE', 0, 9, 'The exception being handled', 'r'],
      ['RETTOBASE', 11, 1, 'No other exception is active', 'r'],
      ['VECTPENDING', 12, 9, 'The most urgent pending exception', 'r'],
      ['ISRPENDING', 22, 1, 'An interrupt is pending', 'r'],
      ['ISRPREEMPT', 23, 1, 'It will be taken on resuming', 'r'],
      ['PENDSTCLR', 25, 1, 'Withdraws SysTick', 'w'],
      ['PENDSTSET', 26, 1, 'SysTick is pending', '1'],
      ['PENDSVCLR', 27, 1, 'Withdraws PendSV', 'w'],
      ['PENDSVSET', 28, 1, 'PendSV is pending', '1'],
      ['NMIPENDSET', 31, 1, 'NMI is pending', '1'],
    ],
  ],
  ['VTOR', 0x08, 'Where the vector table is', [['TBLOFF', 7, 25, 'Its address, in units of 128 bytes']]],
  [
    'AIRCR',
    0x0c,
    'Reset, and the grouping of priorities',
    [
      ['VECTRESET', 0, 1, 'Resets the core alone', 'w'],
      ['VECTCLRACTIVE', 1, 1, 'Forgets the active exceptions', 'w'],
      ['SYSRESETREQ', 2, 1, 'Resets the chip', 'w'],
      ['PRIGROUP', 8, 3, 'The highest bit of a priority that does not preempt'],
      ['ENDIANNESS', 15, 1, 'Data is big-endian', 'r'],
      ['VECTKEY', 16, 16, 'A write needs 0x5fa here', 'w'],
    ],
  ],
  [
    'SCR',
    0x10,
    'Sleep',
    flags(undefined, {
      SLEEPONEXIT: [1, 'Sleeps on returning to thread mode'],
      SLEEPDEEP: [2, 'Sleep is deep'],
      SEVONPEND: [4, 'Any pending interrupt ends WFE'],
    }),
  ],
  [
    'CCR',
    0x14,
    'Traps and caches',
    flags(undefined, {
      NONBASETHRDENA: [0, 'Thread mode is allowed with exceptions active'],
      USERSETMPEND: [1, 'Unprivileged code may write STIR'],
      UNALIGN_TRP: [3, 'An unaligned access faults'],
      DIV_0_TRP: [4, 'Division by zero faults'],
      BFHFNMIGN: [8, 'NMI and HardFault handlers ignore bus faults'],
      STKALIGN: [9, 'Exception frames are aligned to 8 bytes'],
      DC: [16, 'The data cache is on'],
      IC: [17, 'The instruction cache is on'],
      BP: [18, 'Branch prediction is on'],
    }),
  ],
  [
    'SHPR1',
    0x18,
    'Priorities of faults (mainline)',
    ['MemManage', 'BusFault', 'UsageFault', 'SecureFault'].map((name, at) => [`PRI_${4 + at}`, at * 8, 8, name]),
  ],
  ['SHPR2', 0x1c, 'Priority of SVCall', [['PRI_11', 24, 8, 'SVCall']]],
  [
    'SHPR3',
    0x20,
    'Priorities of PendSV and SysTick',
    [
      ['PRI_12', 0, 8, 'DebugMonitor'],
      ['PRI_14', 16, 8, 'PendSV'],
      ['PRI_15', 24, 8, 'SysTick'],
    ],
  ],
  [
    'SHCSR',
    0x24,
    "State of the core's own exceptions",
    flags(undefined, {
      MEMFAULTACT: [0, 'MemManage is active'],
      BUSFAULTACT: [1, 'BusFault is active'],
      USGFAULTACT: [3, 'UsageFault is active'],
      SVCALLACT: [7, 'SVCall is active'],
      MONITORACT: [8, 'DebugMonitor is active'],
      PENDSVACT: [10, 'PendSV is active'],
      SYSTICKACT: [11, 'SysTick is active'],
      USGFAULTPENDED: [12, 'UsageFault is pending'],
      MEMFAULTPENDED: [13, 'MemManage is pending'],
      BUSFAULTPENDED: [14, 'BusFault is pending'],
      SVCALLPENDED: [15, 'SVCall is pending'],
      MEMFAULTENA: [16, 'MemManage is enabled'],
      BUSFAULTENA: [17, 'BusFault is enabled'],
      USGFAULTENA: [18, 'UsageFault is enabled'],
    }),
  ],
  ['CFSR', 0x28, 'Causes of faults (mainline)', faultBits('CFSR'), '1'],
  ['HFSR', 0x2c, 'Causes of HardFault (mainline)', faultBits('HFSR'), '1'],
  [
    'DFSR',
    0x30,
    'Causes of debug events',
    flags('1', {
      HALTED: [0, 'A request to halt or step'],
      BKPT: [1, 'A breakpoint'],
      DWTTRAP: [2, 'A watchpoint'],
      VCATCH: [3, 'A vector catch'],
      EXTERNAL: [4, 'An external request'],
    }),
    '1',
  ],
  ['MMFAR', 0x34, 'Address of a MemManage fault (mainline)'],
  ['BFAR', 0x38, 'Address of a bus fault (mainline)'],
  ['AFSR', 0x3c, "The vendor's causes of faults (mainline)"],
  [
    'CPACR',
    0x88,
    'Access to the floating-point unit (mainline)',
    [
      ['CP10', 20, 2, '0 for none, 1 for privileged code, 3 for all'],
      ['CP11', 22, 2, 'To be the same as CP10'],
    ],
  ],
];

const SYSTICK: readonly Row[] = [
  [
    'CTRL',
    0x0,
    'Control and status',
    [
      ['ENABLE', 0, 1, 'It counts'],
      ['TICKINT', 1, 1, 'Reaching 0 raises the exception'],
      ['CLKSOURCE', 2, 1, "It counts the core's clock"],
      ['COUNTFLAG', 16, 1, 'It has reached 0 since the last read', 'r'],
    ],
  ],
  ['LOAD', 0x4, 'What it counts down from', [['RELOAD', 0, 24, 'One less than the period']]],
  ['VAL', 0x8, 'The count, which any write clears', [['CURRENT', 0, 24, 'The count']]],
  [
    'CALIB',
    0xc,
    'Calibration',
    [
      ['TENMS', 0, 24, 'RELOAD for 10 ms, or 0 if not known'],
      ['SKEW', 30, 1, 'TENMS is not exact'],
      ['NOREF', 31, 1, 'There is no reference clock'],
    ],
    'r',
  ],
];

function faultBits(register: string): FieldRow[] {
  return FAULT_BITS.filter(([owner]) => owner === register).map(([, name, lsb, cause = '']) => [name, lsb, 1, cause]);
}

function nvic(): Row[] {
  const banks = [
    ['ISER', 'Enabled interrupts; a one enables', '1'],
    ['ICER', 'Enabled interrupts; a one disables', '1'],
    ['ISPR', 'Pending interrupts; a one raises', '1'],
    ['ICPR', 'Pending interrupts; a one withdraws', '1'],
    ['IABR', 'Active interrupts (mainline)', 'r'],
  ] as const;
  const interrupts = (word: number, width: number): FieldRow[] =>
    range(32 / width, (at) => [`IRQ${(word * 32) / width + at}`, at * width, width, '']);
  return [
    ...banks.flatMap(([name, description, access], bank) =>
      range<Row>(Math.ceil(INTERRUPTS / 32), (word) => [
        `${name}[${word}]`,
        bank * 0x80 + word * 4,
        description,
        interrupts(word, 1),
        access,
      ]),
    ),
    ...range<Row>(INTERRUPTS / 4, (word) => [`IPR[${word}]`, 0x300 + word * 4, 'Priorities', interrupts(word, 8)]),
    ['STIR', 0xe00, 'Raises an interrupt (mainline)', [['INTID', 0, 9, 'Its number']], 'w'],
  ];
}

function rights(access: Access | undefined): Pick<Register, 'isReadable' | 'isWritable' | 'writeEffect'> {
  return { isReadable: access !== 'w', isWritable: access !== 'r', writeEffect: access === '1' ? 'on one' : undefined };
}

function register(owner: string, base: bigint, [name, offset, description, rows = [], access]: Row): Register {
  const path = `${owner}.${name}`;
  const fields: Field[] = [];
  const [address, resetValue] = [base + BigInt(offset), name === 'AIRCR' ? KEY : 0n];
  // Only the firmware's own reads clear SysTick's COUNTFLAG.
  const register: Register = {
    kind: 'register',
    name,
    path,
    description,
    address,
    size: 4,
    resetValue,
    fields,
    hasReadEffect: false,
    ...rights(access),
  };
  for (const [name, lsb, width, description, own = access] of rows)
    fields.push({
      kind: 'field',
      name,
      path: `${path}.${name}`,
      description,
      register,
      lsb,
      width,
      namedValues: [],
      ...rights(own),
    });
  return register;
}

function peripheral(name: string, address: bigint, description: string, rows: () => readonly Row[]): Group {
  const members = lazy(() => rows().map((row) => register(name, address, row)));
  return { kind: 'group', name, path: name, description, address, members };
}

const PERIPHERALS = [
  peripheral('SysTick', 0xe000e010n, 'System timer', () => SYSTICK),
  peripheral('NVIC', 0xe000e100n, 'Interrupt controller', nvic),
  peripheral('SCB', 0xe000ed00n, 'System control block', () => SCB),
];

/** The registers that every Cortex-M has, by their names in CMSIS. A baseline core lacks those marked as mainline. */
export const SYSTEM_REGISTERS: Group = {
  kind: 'group',
  name: '',
  path: '',
  description: '',
  address: 0n,
  members: () => PERIPHERALS,
};
