import { posix } from 'node:path';
import { printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { Expression } from '../../device/debug/expression/expression.js';
import { listSymbols } from '../../device/debug/symbol-list.js';
import { Scope } from '../../device/debug/variables/scope.js';
import { innermostType, isBitField, type Line, layoutOf } from '../../device/firmware/type-layout.js';
import { typeName, withoutTypedefs } from '../../device/firmware/type-names.js';
import type { Member, Type } from '../../device/firmware/types.js';
import type { Core } from '../../device/target/core.js';
import { dict } from '../../interp/values/dict.js';
import { matchesGlob } from '../../interp/values/glob.js';
import { list } from '../../interp/values/list.js';
import { normalize } from '../../interp/values/numbers.js';
import type { Value } from '../../interp/values/value.js';
import { table } from '../framework/layout.js';
import { type CoreCall, type Viewed, withView } from '../framework/record.js';

function describeMember(member: Member): Value {
  const { name = '', type, offset, bits } = member;
  const place = { name, type: typeName(type), offset: Math.floor(offset / 8), size: type.size };
  return dict(isBitField(member) ? { ...place, bit: offset % 8, bits } : place);
}

function membersOf(type: Type): Value[] {
  if (type.kind === 'enum') return [...type.names].map(([name, value]) => dict({ name, value: normalize(value) }));
  return layoutOf(type).flatMap(({ member }) => (member ? [describeMember(member)] : []));
}

/** A bit-field's offset is `BYTE:BIT`, and its width is in its declaration. */
function showLine({ depth, text, offset, bits = 0, member }: Line): string {
  const isBits = member && isBitField(member);
  const place = offset === undefined ? '' : `${Math.floor(offset / 8)}${isBits ? `:${offset % 8}` : ''}`;
  const size = offset === undefined || isBits ? '' : `${bits / 8}`;
  return `${place.padStart(6)} ${size.padStart(5)}  ${'  '.repeat(depth)}${printable(text)}`;
}

function showType(type: Type): string {
  const [name, plain] = [typeName(type), typeName(withoutTypedefs(type))];
  const heading = printable(`${name}${plain === name || !type.aliased ? '' : ` = ${plain}`}`);
  const lines = layoutOf(innermostType(type));
  if (lines.length === 0) return type.size > 0 ? `${heading}, size ${type.size}` : heading;
  return [heading, 'offset  size', ...lines.map(showLine)].join('\n');
}

export async function printType(
  { core, signal }: CoreCall,
  source: string,
  frame: number | undefined,
): Promise<Viewed> {
  const type = await new Expression(source).type(await Scope.of(core, frame, signal));
  return withView(dict({ name: typeName(type), size: type.size, members: list(membersOf(type)) }), () =>
    showType(type),
  );
}

export function listMatching(core: Core, pattern: string): Viewed {
  const found = listSymbols(core.requireFirmware(), (name) => matchesGlob(pattern, name));
  const dicts = found.map(({ name, kind, address, size, type = '', file = '', line = '' }) =>
    dict({ name, kind, addr: hex(address), size, type, file, line }),
  );
  const rows = found.map(({ name, kind, address, size, declaration, file = '', line }) =>
    [
      hex(address),
      `${size}`,
      declaration ?? (kind === 'function' ? `${name}()` : name),
      posix.basename(file) + (line ? `:${line}` : ''),
    ].map(printable),
  );
  return withView(list(dicts), () =>
    rows.length > 0 ? table(rows) : 'no function or variable matches; "*" stands for any text',
  );
}
