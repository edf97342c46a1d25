import { count, optional, string, toggle, word } from '../framework/params.js';
import { subcommand } from '../framework/record.js';

const options = { frame: optional(count('N')) };

export const variableCommands = [
  subcommand({
    name: 'print',
    summary:
      'The value of a C expression, such as `cfg.pins[i]->mode & 3`: integers in decimal or with `-hex` in hex, enums by name, ' +
      'structures as dicts, arrays as lists. `-frame` counts as in `bt`',
    args: { expression: string('EXPR') },
    options: { ...options, hex: toggle() },
    needs: 'memory',
    example: 'pmem 0 print {samples[3]}',
    run: async (call, { expression, frame, hex }) =>
      (await import('./variable-values.js')).print(call, expression, frame, hex),
  }),
  subcommand({
    name: 'assign',
    summary:
      'Set a variable or a part of one, from a value such as `print` gives or else a C expression. If any of it does not fit, nothing is written',
    args: { expression: string('EXPR'), value: word('VALUE', 'a value', (value) => value) },
    options,
    needs: 'memory',
    example: 'pmem 0 assign alarm_limit 45',
    run: async (call, { expression, value, frame }) =>
      (await import('./variable-values.js')).assignValue(call, expression, value, frame),
  }),
  subcommand({
    name: 'ptype',
    summary:
      'A dict of `name`, `size` and `members` for a type, or for the type of an expression, which is not evaluated. The ' +
      'view is the layout, with offsets and holes',
    args: { source: string('EXPR-OR-TYPE') },
    options,
    needs: 'nothing',
    example: 'pmem 0 ptype samples',
    run: async (call, { source, frame }) => (await import('./type-listing.js')).printType(call, source, frame),
  }),
  subcommand({
    name: 'locals',
    summary: "A dict of a frame's parameters and local variables",
    options: { ...options, hex: toggle() },
    needs: 'halted',
    example: 'pmem 0 locals -frame 1',
    run: async (call, { frame, hex }) => (await import('./variable-values.js')).listLocals(call, frame, hex),
  }),
];
