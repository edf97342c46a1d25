import { elements, list } from '../../../interp/values/list.js';
import { text } from '../../../interp/values/value.js';
import type { GdbCall } from './call.js';
import { type GdbCommand, required, requireNothing, type Shown, splitWord, usageError } from './command.js';

function elfPath({ core }: GdbCall): string {
  return core.requireFirmware().elf.path;
}

/** A file's name is a Tcl word, so that it can be quoted or come from a variable. */
function withFile(call: GdbCall, subcommand: string, rest: string): Promise<string> {
  return call.tcl(`pmem ${subcommand} ${rest}`);
}

async function connect(call: GdbCall, rest: string): Promise<string> {
  const [kind, address] = splitWord(rest);
  const isRemote = kind.length >= 3 && ['remote', 'extended-remote'].some((name) => name.startsWith(kind));
  if (!isRemote || address === '') throw usageError('write "target remote HOST:PORT", or see "help connect"');
  const [, host, port] = /^(?:tcp:)?([\w.-]*|\[.*\]):(\d+)$/.exec(address) ?? [];
  const spec = port === undefined ? address : `tcp:${host || 'localhost'}:${port}`;
  const [first = 0] = elements(await call.tcl(text(list(['connect', spec]))));
  call.shorthand.use(Number(text(first)));
  return `connected as core ${text(first)}`;
}

export const TARGETS: readonly GdbCommand[] = [
  {
    names: ['load'],
    args: '[FILE]',
    summary: 'Write a file to the target, or the ELF file again',
    ours: 'load FILE',
    isForeignToTcl: (rest) => !/^(?:\{\}|""|-)|\.(?:so|dll|dylib)\b/.test(rest),
    run: (call, rest) => (rest ? withFile(call, 'load', rest) : call.view('load', '--', elfPath(call))),
  },
  {
    names: ['file', 'symbol[-file]'],
    args: 'FILE',
    summary: 'Take the symbols from an ELF file',
    ours: 'elf FILE',
    isForeignToTcl: (rest) => /^(?:[^\s"]*[./\\]\S*|"[^"]*[./][^"]*")$/.test(rest),
    run: (call, rest) => withFile(call, 'elf', required(rest, 'the file', 'file firmware.elf')),
  },
  {
    names: ['compare[-sections]'],
    summary: 'Compare the target with the ELF file',
    ours: 'verify FILE',
    async run(call, rest): Shown {
      requireNothing(rest, 'compare-sections');
      await call.pmem('verify', '--', elfPath(call));
      return 'matched';
    },
  },
  { names: ['tar[get]'], args: 'remote HOST:PORT', summary: 'Connect, as `connect` does', run: connect },
  {
    names: ['det[ach]'],
    summary: 'Disconnect',
    run(call, rest): Shown {
      requireNothing(rest, 'detach');
      return call.tcl(`disconnect ${call.shorthand.core ?? 0}`);
    },
  },
  { names: ['q[uit]'], summary: 'Leave', run: (call, rest) => call.tcl(`exit ${rest}`) },
];
