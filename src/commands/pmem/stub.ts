import { printable, printableLines } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { dict, TclDict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { normalize } from '../../interp/values/numbers.js';
import { text } from '../../interp/values/value.js';
import { table } from '../framework/layout.js';
import { many, string } from '../framework/params.js';
import { subcommand, withView } from '../framework/record.js';

export const stubCommands = [
  subcommand({
    name: 'monitor',
    summary: "Run one of the stub's own commands, and return what it prints, less the last newline",
    args: { words: many(string('TEXT')) },
    needs: 'pause',
    example: 'pmem 0 monitor help',
    async run({ core }, { words }) {
      const output = (await core.target.monitor(words.join(' '))).replaceAll('\r\n', '\n').replace(/\n$/, '');
      return withView(output, () => printableLines(output));
    },
  }),
  subcommand({
    name: 'packet',
    summary: "Send a raw packet, without its framing, and return the reply's payload",
    args: { payload: string('TEXT') },
    needs: 'halted',
    example: 'pmem 0 packet m100,4',
    async run({ core }, { payload }) {
      const reply = await core.target.sendRaw(payload);
      return withView(reply, () => printable(reply));
    },
  }),
  subcommand({
    name: 'info',
    summary:
      'A dict of `target`, `stub`, `architecture`, `endian`, `features` (of the target description), `supported` (by ' +
      "the stub), `memory` (the stub's memory map, as dicts) and `link` (counters)",
    needs: 'nothing',
    example: 'dict get [pmem 0 info] link packets_sent',
    async run({ core: { target } }) {
      const { name: address, backend, description, byteOrder, memoryMap } = target;
      const counters = Object.entries(backend.link?.counters ?? {});
      const fields = {
        target: address,
        stub: backend.name,
        architecture: description.architecture ?? '',
        endian: byteOrder,
        features: list([...new Set(description.registers.map(({ feature }) => feature))]),
        supported: list([...(backend.link?.features ?? [])]),
        memory: list(
          memoryMap.map(({ type, start, length, blockSize }) =>
            dict({ type, start: hex(start), length: normalize(length), blocksize: blockSize }),
          ),
        ),
        link: TclDict.of(
          counters.flatMap(([name, count]) => [
            name.replace(/[A-Z]/g, (initial) => `_${initial.toLowerCase()}`),
            count,
          ]),
        ),
      };
      return withView(dict(fields), () =>
        table(Object.entries(fields).map(([key, value]) => [key, printable(text(value))])),
      );
    },
  }),
];
