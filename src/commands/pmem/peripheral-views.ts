import { printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import type { Field, Group, Register } from '../../device/firmware/svd/model.js';
import { type Reading, valueOfField } from '../../device/target/peripherals.js';
import { table } from '../framework/layout.js';

const MAX_DESCRIPTION = 60;
const MAX_DECIMAL = 9n;

function brief({ description }: { description: string }): string {
  return description.length > MAX_DESCRIPTION ? `${description.slice(0, MAX_DESCRIPTION - 3)}...` : description;
}

function safeTable(rows: readonly (readonly string[])[]): string {
  return table(rows.map((row) => row.map(printable)));
}

function nameOfValue({ namedValues }: Field, value: bigint): string | undefined {
  const name = namedValues.find((each) => each.isForReading && (value & ~each.ignored) === each.value)?.name;
  // Some vendors name each value by its own digits.
  return name !== undefined && /^\d+$/.test(name) ? undefined : name;
}

export function showField(field: Field, value: bigint): string {
  const name = nameOfValue(field, value);
  return printable(name === undefined ? `${value}` : `${value} (${name})`);
}

function number(value: bigint): string {
  return value > MAX_DECIMAL ? hex(value) : `${value}`;
}

export function showPeripherals(all: readonly (Group | Register)[]): string {
  return safeTable(all.map((each) => [each.name, hex(each.address, 4), brief(each)]));
}

/** The fields that are not zero. One flag that is set needs only its name. */
function summary(register: Register, word: bigint): string {
  const shown = register.fields.flatMap((field) => {
    const value = valueOfField(field, word);
    if (value === 0n || !field.isReadable || field.width === register.size * 8) return [];
    const name = nameOfValue(field, value);
    return field.width === 1 ? field.name : `${field.name}=${name ?? number(value)}`;
  });
  return shown.join(' ');
}

export function showReadings(group: Group, readings: readonly Reading[]): string {
  const rows = readings.map(({ register, value }) => [
    register.path.slice(group.path.length + 1),
    hex(register.address, 4),
    ...(typeof value === 'bigint' ? [hex(value, register.size), summary(register, value)] : ['-', `(${value})`]),
  ]);
  return rows.length > 0 ? safeTable(rows) : 'no registers';
}

/** A line for the register, and one for each field from the highest bit down. */
export function showRegister(register: Register, fields: readonly Field[], word: bigint): string {
  const rows = fields.toReversed().map((field) => {
    const { lsb, width } = field;
    const value = valueOfField(field, word);
    const reading = field.isReadable ? [number(value), nameOfValue(field, value) ?? ''] : ['-', '(write-only)'];
    return [
      '',
      width === 1 ? `[${lsb}]` : `[${lsb + width - 1}:${lsb}]`,
      field.name,
      reading.join(' ').trim(),
      brief(field),
    ];
  });
  const heading = safeTable([
    [`${register.path} = ${hex(word, register.size)}`, `at ${hex(register.address)}`, brief(register)],
  ]);
  return rows.length > 0 ? `${heading}\n${safeTable(rows)}` : heading;
}
