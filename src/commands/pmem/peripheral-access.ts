import { DeviceError, printable, quote } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { peripheralsFor } from '../../device/debug/peripheral-names.js';
import { type Part, registersOf } from '../../device/firmware/svd/model.js';
import { findPart, namesBelow } from '../../device/firmware/svd/paths.js';
import { loadSvd } from '../../device/firmware/svd/svd.js';
import type { Core } from '../../device/target/core.js';
import { useSvd, valueNamed, valueOfField } from '../../device/target/peripherals.js';
import { list } from '../../interp/values/list.js';
import { asInteger } from '../../interp/values/numbers.js';
import { text, type Value } from '../../interp/values/value.js';
import { integer } from '../framework/params.js';
import { type Viewed, withView } from '../framework/record.js';
import { showField, showPeripherals, showReadings, showRegister } from './peripheral-views.js';

function partAt(core: Core, path: string): Part {
  const { device } = peripheralsFor(core, path);
  if (path === '') throw new DeviceError('USAGE', 'PATH is empty; see "periph -names" for the peripherals');
  return findPart(device, path);
}

export async function load(core: Core, file: string): Promise<void> {
  useSvd([core], await loadSvd(file, (message) => core.target.warn(message)));
}

export function listPeripherals(core: Core): Viewed {
  const all = peripheralsFor(core, '').device.members();
  return withView(list(all.flatMap(({ name, address }) => [name, hex(address)])), () => showPeripherals(all));
}

export function listNames(core: Core, path: string): Viewed {
  const names = namesBelow(peripheralsFor(core, path).device, path);
  return withView(list(names), () => printable(names.join(' ')));
}

export function addressOf(core: Core, path: string): string {
  const part = partAt(core, path);
  return hex((part.kind === 'field' ? part.register : part).address);
}

export function skip(core: Core, paths: readonly string[]): void {
  const registers = paths
    .map((path) => partAt(core, path))
    .flatMap((part) => (part.kind === 'group' ? registersOf(part) : part.kind === 'field' ? part.register : part));
  for (const register of registers) peripheralsFor(core, register.path).mark(register);
}

export async function read(core: Core, path: string, signal: AbortSignal): Promise<Viewed> {
  const peripherals = peripheralsFor(core, path);
  const part = partAt(core, path);
  if (part.kind === 'group') {
    const readings = await peripherals.survey(part, signal);
    const pairs = readings.flatMap(({ register, value }) =>
      typeof value === 'bigint' ? [register.path.slice(part.path.length + 1), hex(value)] : [],
    );
    return withView(list(pairs), () => showReadings(part, readings));
  }
  if (part.kind === 'register') {
    // Parsed before the read, since the SVD file may be damaged there and the read may have a side effect.
    const { fields } = part;
    const word = await peripherals.read(part);
    return withView(hex(word), () => showRegister(part, fields, word));
  }
  const value = valueOfField(part, await peripherals.read(part.register));
  return withView(`${value}`, () => showField(part, value));
}

export async function write(core: Core, path: string, value: Value): Promise<void> {
  const part = partAt(core, path);
  if (part.kind === 'group')
    throw new DeviceError('USAGE', `${quote(part.path)} is no register; see "periph -names" for those in it`);
  const isName = part.kind === 'field' && asInteger(value) === undefined;
  await peripheralsFor(core, path).write(
    part,
    isName ? valueNamed(part, text(value)) : await integer('VALUE').parse([value], core),
  );
}
