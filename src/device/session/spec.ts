import { LAYOUT_NAMES } from '../arch/layouts.js';
import type { Backend } from '../backend/backend.js';
import { PROFILES } from '../backend/gdb/index.js';
import type { Recording } from '../backend/replay/recording.js';
import { quote } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';
import { MAX_TIMEOUT_MS } from '../common/waiting.js';
import type { MockCore } from '../mock/mock-core.js';
import {
  type Address,
  CORE_MOCKS,
  FAMILY_MOCKS,
  invalid,
  isPlainArgument,
  MOCKS,
  parseAddress,
  SERVER_NAMES,
  STM32_MOCKS,
} from './address.js';

/** An Arm core keeps the addresses from here on for itself. */
const END_OF_MEMORY = 0xe0000000;

interface Setting<T> {
  readonly expected: string;
  readonly fallback: T;
  /** The kinds of address that take it, or the mocks; all, if undefined. */
  readonly only?: readonly (Address['kind'] | (typeof MOCKS)[number])[];
  parse(text: string): T | undefined;
}

function integer<Fallback>(fallback: Fallback, min: number, max: number): Setting<number | Fallback> {
  const parse = (text: string): number | undefined =>
    /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined;
  return { expected: `a whole number from ${min} to ${max}`, fallback, parse };
}

function oneOf<const T, const Fallback>(
  choices: Readonly<Record<string, T>> | readonly T[],
  fallback: Fallback,
): Setting<T | Fallback> {
  const byName = new Map<string, T>(
    Array.isArray(choices) ? choices.map((each) => [String(each), each]) : Object.entries(choices),
  );
  return { expected: `one of ${[...byName.keys()].join(', ')}`, fallback, parse: (text) => byName.get(text) };
}

function serialOnly<T>(setting: Setting<T>): Setting<T> {
  return { ...setting, only: ['serial', 'usb', 'rfc2217'] };
}

/** Decimal or `0x` hex, and perhaps in units of K or M. */
function quantity(text: string): number {
  const [, digits, unit = ''] = /^(0x[\da-f]+|\d+)([km]?)$/i.exec(text) ?? [];
  return Number(digits) * 1024 ** ['', 'k', 'm'].indexOf(unit.toLowerCase());
}

function memoryRange(example: string): Setting<{ start: number; size: number } | undefined> {
  return {
    expected: `ADDR+SIZE, such as ${example}, in multiples of 1K and below 0xe0000000`,
    fallback: undefined,
    only: [...CORE_MOCKS, ...FAMILY_MOCKS],
    parse(text): { start: number; size: number } | undefined {
      const [start = Number.NaN, size = 0, ...rest] = text.split('+').map(quantity);
      const isValid =
        rest.length === 0 && size > 0 && start % 1024 === 0 && size % 1024 === 0 && start + size <= END_OF_MEMORY;
      return isValid ? { start, size } : undefined;
    },
  };
}

const dataRegister: Setting<number | undefined> = {
  expected: "the address of a UART's data register, such as 0x40013828",
  fallback: undefined,
  only: CORE_MOCKS,
  parse: (text) => (quantity(text) < END_OF_MEMORY ? quantity(text) : undefined),
};

const bootRom: Setting<string | undefined> = {
  expected: 'the path of a file',
  fallback: undefined,
  only: ['mock:rp2040'],
  parse: (text) => text || undefined,
};

const consoleUart: Setting<string | undefined> = {
  expected: 'the name of a UART, such as USART2',
  fallback: undefined,
  only: FAMILY_MOCKS,
  parse: (text) => text || undefined,
};

const crystal: Setting<number | undefined> = {
  expected: "the crystal's frequency in MHz, from 1 to 50",
  fallback: undefined,
  only: STM32_MOCKS,
  parse: (text) =>
    /^\d+(\.\d+)?$/.test(text) && Number(text) >= 1 && Number(text) <= 50 ? Number(text) * 1e6 : undefined,
};

function serverArgument(expected: string): Setting<string | undefined> {
  const parse = (text: string): string | undefined => (isPlainArgument(text) ? text : undefined);
  return { expected, fallback: undefined, only: SERVER_NAMES, parse };
}

const LINE_LEVELS = { on: true, off: false, 1: true, 0: false, true: true, false: false };

const SETTINGS = {
  baud: serialOnly(integer(115200, 1, 100_000_000)),
  parity: serialOnly(oneOf(['none', 'even', 'odd'], 'none')),
  stopbits: serialOnly(oneOf([1, 2], 1)),
  flow: serialOnly(oneOf(['none', 'rtscts', 'xonxoff'], 'none')),
  dtr: serialOnly(oneOf(LINE_LEVELS, true)),
  rts: serialOnly(oneOf(LINE_LEVELS, true)),
  hupcl: { ...oneOf(LINE_LEVELS, true), only: ['serial', 'usb'] as const },
  smp: { ...integer(undefined, 1, 512), only: ['qemu'] as const },
  server: serverArgument('the path of a program'),
  probe: serverArgument("a probe's serial number"),
  speed: { ...integer(undefined, 1, 1_000_000), only: SERVER_NAMES },
  transport: { ...oneOf(['swd', 'jtag'], undefined), only: ['pyocd', 'probe-rs', 'jlink'] as const },
  flash: memoryRange('0x08000000+64K'),
  ram: memoryRange('0x20000000+16K'),
  uart: dataRegister,
  priobits: { ...integer(undefined, 2, 8), only: CORE_MOCKS },
  mpu: { ...oneOf([8, 16], undefined), only: CORE_MOCKS.slice(1) },
  bootrom: bootRom,
  console: consoleUart,
  hse: crystal,
  faults: { ...oneOf(['stop', 'run'], 'stop'), only: MOCKS.filter((name) => name !== 'mock') },
  stub: oneOf(Object.fromEntries(PROFILES.map((profile) => [profile.name, profile])), undefined),
  arch: oneOf(LAYOUT_NAMES, undefined),
  endian: oneOf(['little', 'big'], undefined),
  timeout: integer(2000, 1, MAX_TIMEOUT_MS),
  wait: integer(0, 0, MAX_TIMEOUT_MS),
  files: {
    expected: 'a folder',
    fallback: undefined as string | undefined,
    parse: (text: string) => text || undefined,
  },
  leave: oneOf(['running', 'halted'], 'running'),
};

export type Settings = { readonly [Name in keyof typeof SETTINGS]: (typeof SETTINGS)[Name]['fallback'] };

export interface TargetSpec {
  /** The address as the user wrote it. */
  readonly name: string;
  /** Its options, likewise. */
  readonly options: readonly string[];
  readonly address: Address;
  readonly settings: Settings;
  /** The path of the ELF file that a simulator boots. */
  readonly elf?: string | undefined;
  /** The path of the SVD file, which also gives a mock's registers their reset values. */
  readonly svd?: string | undefined;
  /** For a mock: a core of the user's own. */
  readonly core?: MockCore | undefined;
  /** A backend that is already open, in place of the address. */
  readonly backend?: Backend;
  /** What records the target, or plays it back. */
  readonly recording?: Recording;
}

/** Tells boards apart. Those of one kind behind several probes have the same address. */
export function boardName({ name, settings: { probe } }: TargetSpec): string {
  return probe === undefined ? name : `${name},probe=${probe}`;
}

/** Reads `ADDRESS,name=value,...`. */
export function parseSpec(spec: string): TargetSpec {
  const [name = '', ...fields] = spec.split(',').map((field) => field.trim());
  const address = parseAddress(name);
  const all: [string, Setting<unknown>][] = Object.entries(SETTINGS);
  const allowed = new Map(
    all.filter(
      ([, { only }]) => only?.some((kind) => kind === (address.kind === 'mock' ? name : address.kind)) ?? true,
    ),
  );
  const settings = Object.fromEntries(all.map(([key, { fallback }]) => [key, fallback]));
  for (const field of fields) {
    const [, key = '', text = ''] = /^([^=]*)=?(.*)$/s.exec(field) ?? [];
    const setting = allowed.get(key);
    const advice = (): string => didYouMean(key, allowed.keys(), `it takes ${[...allowed.keys()].join(', ')}`);
    if (!setting) throw invalid(spec, `${name} has no option ${quote(key)}; ${advice()}`);
    settings[key] = setting.parse(text);
    if (settings[key] === undefined) throw invalid(spec, `${key} must be ${setting.expected}`);
  }
  return { name, options: fields, address, settings: settings as Settings };
}
