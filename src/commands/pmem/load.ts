import { plural } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { dict } from '../../interp/values/dict.js';
import { location, optional, string, toggle } from '../framework/params.js';
import { subcommand, withView } from '../framework/record.js';

const image = { file: string('FILE') };
const at = optional({ ...location(), placeholder: 'ADDR' });
const options = { at, force: toggle(), part: optional(string('NAME')) };

export const loadCommands = [
  subcommand({
    name: 'load',
    summary:
      'Write an ELF, Intel HEX, S-record or UF2 file, or raw bytes with `-at`, verify it, and halt at its start. Flash ' +
      'that already matches is skipped; `-force` writes it too, and overrides the checks that the image suits the ' +
      'target. `-part` picks from a file for several boards. Returns a dict of `bytes`, and how many of them were `skipped`',
    args: image,
    options,
    needs: 'link',
    isPerTarget: true,
    restarts: true,
    example: 'pmem 0 load firmware.elf',
    async run(call, { file, at, force, part: wanted }) {
      const { load } = await import('../../device/services/load/load.js');
      const job = { ...call, cores: call.connection.cores, isForced: force };
      const { bytes, skipped, omitted, part } = await load(job, { path: file, at, part: wanted });
      const pc = call.core.control.stop?.pc;
      const spared = skipped > 0 ? `, ${skipped} of them already in flash` : '';
      const halted = pc === undefined ? '' : `; halted at ${hex(pc)}`;
      const which = part === undefined ? '' : ` for ${part}`;
      const without = omitted > 0 ? `; left out ${plural(omitted, 'byte')}` : '';
      return withView(
        dict({ bytes, skipped, ...(omitted > 0 && { omitted }), ...(part !== undefined && { part }) }),
        () => `loaded ${plural(bytes, 'byte')}${which}${spared}${without}${halted}`,
      );
    },
  }),
  subcommand({
    name: 'verify',
    summary:
      'Compare memory with a file that `load` takes. The first difference is an error; with `-force`, one outside the memory map is a warning',
    args: image,
    options,
    needs: 'link',
    example: 'pmem 0 verify firmware.elf',
    run: async (call, { file, at, force, part }) =>
      (await import('../../device/services/load/verify.js')).verify(
        { ...call, cores: call.connection.cores, isForced: force },
        { path: file, at, part },
      ),
  }),
];
