import { printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { disassemble, type Line } from '../../device/debug/disassembly.js';
import type { Core } from '../../device/target/core.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { table } from '../framework/layout.js';
import { type CoreCall, type Viewed, withView } from '../framework/record.js';

/** Such as `main+0x1c`. */
export function symbolAt({ firmware }: Core, address: bigint | undefined): string | undefined {
  const found = address === undefined ? undefined : firmware?.symbols.at(address);
  return found && printable(found.offset === 0 ? found.name : `${found.name}+${hex(found.offset)}`);
}

function operandsOf(core: Core, { operands, target, reference }: Line): string {
  const symbol = symbolAt(core, target ?? reference);
  return [operands, reference !== undefined && `; ${hex(reference)}`, symbol && `<${symbol}>`]
    .filter(Boolean)
    .join(' ');
}

export function textOf(core: Core, line: Line): string {
  return `${line.mnemonic} ${operandsOf(core, line)}`.trim();
}

export async function listCode({ core, signal }: CoreCall, start: bigint | undefined, count: number): Promise<Viewed> {
  if (start === undefined) await core.control.requireHalted();
  const lines = await disassemble(core, start, count, signal);
  const pc = core.control.state === 'RUNNING' ? undefined : await core.pc();
  const breakpoints = new Set(core.breakpoints.enabled.flatMap(({ sites }) => sites.map(({ address }) => address)));
  const view = (): string => {
    const cells = lines.map((line) => [
      `${breakpoints.has(line.address) ? '*' : ' '}${line.address === pc ? '>' : ' '} ${hex(line.address)}`,
      line.encoding,
      line.mnemonic,
      operandsOf(core, line),
    ]);
    const rows = table(cells).split('\n');
    const labelled = lines.flatMap(({ address }, index) => {
      const isLabelled = index === 0 || core.firmware?.symbols.at(address)?.offset === 0;
      const label = isLabelled ? symbolAt(core, address) : undefined;
      return label ? [`${label}:`, rows[index]] : rows[index];
    });
    return labelled.join('\n');
  };
  const entries = lines.map((line) =>
    dict({ addr: hex(line.address), bytes: line.bytes.toString('hex'), text: textOf(core, line) }),
  );
  return withView(list(entries), view);
}
