import { LOOPBACK } from '../process/loopback.js';
import type { Server, ServerRequest } from './server.js';

/** One word of OpenOCD's Tcl that is this text and no more, also inside braces. */
function tclWord(text: string): string {
  return text.replace(
    /[^\w./:\x80-\uffff-]/g,
    (special) => `\\x${special.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Each processor would get a port. One that the files have disabled is passed over, which is how to choose a core. */
const FIRST_CORE_ONLY = [
  'set cores 0',
  'foreach t [target names] {' +
    'if {[$t cget -type] eq {mem_ap} || [$t cget -gdb-port] eq {disabled} || [incr cores] > 1} ' +
    '{$t configure -gdb-port disabled}}',
];

function settings({ port, probe, speed }: ServerRequest): string[] {
  return [
    `bindto ${LOOPBACK}`,
    `gdb_port ${port}`,
    'telnet_port disabled',
    'tcl_port disabled',
    // Otherwise a failed read gives zeros, and a failed write of a register gives OK.
    'gdb_report_data_abort enable',
    'gdb_report_register_access_error enable',
    ...(probe === undefined ? [] : [`adapter serial ${tclWord(probe)}`]),
    ...(speed === undefined ? [] : [`adapter speed ${speed}`]),
    ...FIRST_CORE_ONLY,
  ];
}

export const openocd: Server = {
  title: 'OpenOCD',
  programs: ['openocd'],
  args(request): string[] {
    // Our settings must follow those of the files and precede `init`, which a file may call itself.
    const init = [...settings(request), 'rename init {}', 'rename pmemsh_init init', 'init'];
    return [
      // OpenOCD prints each result, so this one is made empty.
      `rename init pmemsh_init; proc init {} { ${init.join('; ')} }; list`,
      // OpenOCD's own -f puts the name between braces, unescaped.
      ...request.device.split('+').map((file) => `script ${tclWord(file)}`),
      'init',
    ].flatMap((command) => ['-c', command]);
  },
  ready: /Listening on port (\d+) for gdb connections/,
  routine:
    /^(?:Info :|Debug:|DEPRECATED|in procedure|at file|called at|.*Open On-Chip Debugger|Licensed under|For bug reports|https?:)/,
  endsWithClient: false,
};
