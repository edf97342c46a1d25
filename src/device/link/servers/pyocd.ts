import { option, type Server } from './server.js';

export const pyocd: Server = {
  title: 'pyOCD',
  programs: ['pyocd'],
  args: ({ device, port, probe, speed, transport }) => [
    'gdbserver',
    ...option('--target', device),
    ...option('--port', port),
    ...option('--uid', probe),
    ...option('--frequency', speed && speed * 1000),
    ...option('-O', transport, 'dap_protocol='),
    ...['--core', '0', '--no-wait'],
    // These override a pyocd.yaml: no other ports, and the firmware's calls to the host come to us.
    ...['serve_local_only=true', 'semihost_console_type=console', 'enable_semihosting=false', 'persist=false'].flatMap(
      (setting) => ['-O', setting],
    ),
  ],
  ready: /GDB server (?:started|listening) on port (\d+)\D/,
  routine: /^\d+ [ID] /,
  endsWithClient: true,
};
