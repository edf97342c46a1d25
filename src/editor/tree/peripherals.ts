import { showField } from '../../commands/pmem/peripheral-views.js';
import { isDeviceError, printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { evaluate } from '../../device/debug/expression/expression.js';
import type { Scope } from '../../device/debug/variables/scope.js';
import type { Field, Group, Register } from '../../device/firmware/svd/model.js';
import { type Peripherals, type Reading, valueNamed, valueOfField } from '../../device/target/peripherals.js';
import { group, type Item, type Row } from './item.js';

/** A register is shown through `survey`, which leaves out those that reading would change. */
function registerItem(scope: Scope, peripherals: Peripherals, parent: Group, register: Register): Item {
  let reading: Promise<Reading['value']> | undefined;
  const read = (): Promise<Reading['value']> => {
    reading ??= peripherals.survey({ ...parent, members: () => [register] }).then(
      ([only]) => only?.value ?? 'unreadable',
      (error: unknown) => {
        if (isDeviceError(error, 'MEMORY')) return 'unreadable';
        throw error;
      },
    );
    return reading;
  };
  const write = async (part: Register | Field, source: string): Promise<void> => {
    const name = source.trim().toLowerCase();
    const isNamed = part.kind === 'field' && part.namedValues.some((each) => each.name.toLowerCase() === name);
    // The editor offers the value as it is shown, such as `1 (Continuous)`.
    const expression = source.replace(/^(\d+) \(\w+\)$/, '$1');
    reading = undefined;
    await peripherals.write(
      part,
      isNamed && !/^\d/.test(name)
        ? valueNamed(part, source.trim())
        : await (await evaluate(scope, expression)).integer(),
    );
  };
  const row = async (part: Register | Field, format: (word: bigint) => string): Promise<Row> => {
    const word = part.isReadable ? await read() : 'write-only';
    return { value: typeof word === 'bigint' ? format(word) : `<${word}>`, type: printable(part.description) };
  };
  const fieldItem = (field: Field): Item => ({
    name: field.name,
    show: () => row(field, (word) => showField(field, valueOfField(field, word))),
    assign: (source) => write(field, source),
  });
  return {
    name: register.name,
    show: async () => ({
      ...(await row(register, (word) => hex(word, register.size))),
      hasChildren: register.fields.length > 0,
    }),
    children: async (start, count) => register.fields.slice(start, start + count).map(fieldItem),
    assign: (source) => write(register, source),
    data: async () => ({ address: register.address, size: register.size }),
  };
}

export function peripheralsOf(scope: Scope, peripherals: Peripherals, parent = peripherals.device): Item[] {
  return parent
    .members()
    .map((member) =>
      member.kind === 'group'
        ? group(member.name, () => peripheralsOf(scope, peripherals, member), hex(member.address, 4))
        : registerItem(scope, peripherals, parent, member),
    );
}
