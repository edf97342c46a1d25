import { plural } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { dict } from '../../interp/values/dict.js';
import { location, optional, string, toggle } from '../framework/params.js';
import { subcommand, withView } from '../framework/record.js';

const image = { file: string('FILE') };
const at = optional({ ...location(), placeholder: 'ADDR' });

export const loadCommands = [
  subcommand({
    name: 'load',
    summary:
      'Write an ELF, Intel HEX, S-record or UF2 file, or raw bytes with `-at`, verify it, and halt at its start. Flash ' +
      'that already matches is skipped; `-force` writes it too, and overrides the checks that the image suits the ' +
      'target. Returns a dict of `bytes`, and how many of them were `skipped`',
    args: image,
    options: { at, force: toggle() },
    needs: 'link',
    isPerTarget: true,
    example: 'pmem 0 load firmware.elf',
    async run(call, { file, at, force }) {
      const { load } = await import('../../device/services/load/load.js');
      const { bytes, skipped } = await load({ ...call, cores: call.connection.cores, isForced: force }, file, at);
      const pc = call.core.control.stop?.pc;
      const spared = skipped > 0 ? `, ${skipped} of them already in flash` : '';
      const halted = pc === undefined ? '' : `; halted at ${hex(pc)}`;
      return withView(dict({ bytes, skipped }), () => `loaded ${plural(bytes, 'byte')}${spared}${halted}`);
    },
  }),
  subcommand({
    name: 'verify',
    summary: 'Compare memory with a file that `load` takes. The first difference is an error',
    args: image,
    options: { at },
    needs: 'link',
    example: 'pmem 0 verify firmware.elf',
    run: async (call, { file, at }) =>
      (await import('../../device/services/load/load.js')).verify(
        { ...call, cores: call.connection.cores, isForced: false },
        file,
        at,
      ),
  }),
];
