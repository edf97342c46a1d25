import { toValue } from '../framework/datum.js';
import { keyword, optional, string, toggle } from '../framework/params.js';
import { subcommand, withView } from '../framework/record.js';

export const displayCommands = [
  subcommand({
    name: 'display',
    summary: 'Have the console show a C expression at each stop where its names are known, and return its value now',
    args: { expression: string('EXPR') },
    options: { hex: toggle() },
    needs: 'memory',
    example: 'pmem 0 display samples_taken',
    async run({ core, signal }, { expression, hex }) {
      const datum = await (await import('../../device/debug/displays.js')).addDisplay(core, expression, hex, signal);
      const { showFields } = await import('../../device/debug/variables/format.js');
      return withView(toValue(datum), () => showFields(new Map([[expression, datum]])).join('\n'));
    },
  }),
  subcommand({
    name: 'display',
    summary: 'A dict of the displayed expressions and their values',
    needs: 'memory',
    example: 'pmem 0 display',
    async run({ core, signal }) {
      const values = await (await import('../../device/debug/displays.js')).readDisplays(core, signal);
      const { showFields } = await import('../../device/debug/variables/format.js');
      return withView(toValue(values), () => showFields(values).join('\n') || 'nothing to display here');
    },
  }),
  subcommand({
    name: 'display',
    summary: 'Stop showing one expression, or all',
    args: { expression: optional(string('EXPR')) },
    options: { clear: keyword('') },
    needs: 'nothing',
    example: 'pmem 0 display -clear',
    run: async ({ core }, { expression }) =>
      expression === undefined
        ? core.displays.clear()
        : (await import('../../device/debug/displays.js')).removeDisplay(core, expression),
  }),
];
