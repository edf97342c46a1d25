import { hex } from '../../device/common/words.js';
import { placeOfPc } from '../../device/debug/position.js';
import { dict } from '../../interp/values/dict.js';
import { location, optional, string } from '../framework/params.js';
import { describePlace } from '../framework/places.js';
import { subcommand, withView } from '../framework/record.js';

export const symbolCommands = [
  subcommand({
    name: 'elf',
    summary: "Take the core's symbols from an ELF file. Nothing is written to the target",
    args: { file: string('FILE') },
    needs: 'nothing',
    example: 'pmem 0 elf firmware.elf',
    async run({ core }, { file }) {
      const { Firmware } = await import('../../device/firmware/firmware.js');
      (await import('../../device/debug/use-firmware.js')).useFirmware([core], await Firmware.load(file));
    },
  }),
  subcommand({
    name: 'sym',
    summary: "A symbol's address",
    args: { name: string('NAME') },
    needs: 'nothing',
    suitsHooks: true,
    example: 'pmem 0 sym main',
    run: async ({ core }, { name }) =>
      hex((await (await import('../../device/debug/locations.js')).locate(core, name)).address),
  }),
  subcommand({
    name: 'syms',
    summary:
      'List the functions and variables that match a glob pattern, as dicts with `name`, `kind`, `addr`, `size`, `type`, ' +
      '`file` and `line`',
    args: { pattern: string('PATTERN') },
    needs: 'nothing',
    suitsHooks: true,
    example: 'pmem 0 syms filter_*',
    run: async ({ core }, { pattern }) => (await import('./type-listing.js')).listMatching(core, pattern),
  }),
  subcommand({
    name: 'where',
    summary: 'A dict of `function`, `offset`, `file` and `line` for LOC or the pc, each empty if it is not known',
    args: { address: optional(location()) },
    needs: 'nothing',
    suitsHooks: true,
    example: 'pmem 0 where',
    async run({ core }, { address }) {
      const place = address === undefined ? await placeOfPc(core) : core.requireFirmware().where(address);
      const { function: name = '', offset = '', file = '', line = '' } = place;
      return withView(dict({ function: name, offset, file, line }), () => describePlace(place) || 'no symbol there');
    },
  }),
  subcommand({
    name: 'src',
    summary:
      'List the source around LOC or the pc, as dicts with `line` and `text`. The view marks the pc and breakpoints',
    args: { loc: optional(string('LOC')) },
    needs: 'nothing',
    example: 'pmem 0 src main',
    run: async ({ core }, { loc }) => (await import('./source-listing.js')).listSource(core, loc),
  }),
];
