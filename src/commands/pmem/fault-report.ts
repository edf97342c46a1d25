import { isDeviceError } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { disassemble } from '../../device/debug/disassembly.js';
import { explainFault } from '../../device/debug/fault/explain.js';
import { NO_FAULT } from '../../device/debug/fault/fault.js';
import type { TargetSpec } from '../../device/session/spec.js';
import type { Core } from '../../device/target/core.js';
import { dict } from '../../interp/values/dict.js';
import { flag } from '../../interp/values/value.js';
import { table } from '../framework/layout.js';
import { describePlace } from '../framework/places.js';
import { type CoreCall, type Viewed, withView } from '../framework/record.js';
import { symbolAt, textOf } from './code-listing.js';

async function instructionText(core: Core, pc: bigint): Promise<string | undefined> {
  try {
    const [line] = await disassemble(core, pc, 1);
    return line && textOf(core, line);
  } catch (error) {
    if (isDeviceError(error, 'MEMORY', 'UNSUPPORTED')) return undefined;
    throw error;
  }
}

const RP2040_ROM_SIZE = 0x4000n;

function adviceFor({ name, settings }: TargetSpec, address: bigint | undefined): string | undefined {
  if (name !== 'mock:rp2040' || settings.bootrom || address === undefined || address >= RP2040_ROM_SIZE)
    return undefined;
  return 'the boot ROM would be at this address; for firmware that calls it, as the Pico SDK does, give mock:rp2040,bootrom=FILE';
}

export async function reportFault({
  core,
  connection,
  session,
  signal,
}: Pick<CoreCall, 'core' | 'connection' | 'session' | 'signal'>): Promise<Viewed> {
  const { cause, exception, pc, address, registers = {}, bits = {}, note } = await explainFault(core, signal);
  if (cause !== NO_FAULT) session.events.emit('faultShown', core);
  const place = (pc !== undefined && core.firmware?.where(pc)) || {};
  const [shownPc, addr] = [pc, address].map((value) => (value === undefined ? undefined : hex(value)));
  const words = Object.entries(registers).map(([name, value]) => [name, hex(value)] as const);
  const advice = adviceFor(connection.spec, address ?? pc);
  const result = dict({
    ...{ cause, exception, pc: shownPc, function: place.function, file: place.file, line: place.line, addr, advice },
    ...Object.fromEntries(words),
    ...Object.fromEntries(Object.entries(bits).map(([name, isSet]) => [name, flag(isSet)])),
  });
  const joined = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(' ');
  const rows = Object.entries({
    pc: joined(shownPc, describePlace(place)),
    instruction: pc === undefined ? undefined : await instructionText(core, pc),
    address: joined(addr, symbolAt(core, address)),
    status: joined(...words.map((pair) => pair.join('=')), ...Object.keys(bits).filter((name) => bits[name])),
    note,
    advice,
  }).flatMap(([label, text]) => (text ? [['', label, text]] : []));
  return withView(result, () =>
    cause === NO_FAULT
      ? joined('no fault', note && `(${note})`)
      : `${joined(exception && `${exception}:`, cause)}\n${table(rows)}`,
  );
}
