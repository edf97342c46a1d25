import { join } from 'node:path';
import { foldersIn } from '../process/find.js';
import { freePorts } from '../process/loopback.js';
import { option, type Server } from './server.js';

/** It has no way to switch these off, and their usual numbers would clash with a second server's. */
const OTHER_PORTS = ['-swoport', '-telnetport', '-RTTTelnetPort'];

export const jlink: Server = {
  title: "J-Link's GDB server",
  // On Windows, JLinkGDBServer is the program with a window.
  programs: process.platform === 'win32' ? ['JLinkGDBServerCL'] : ['JLinkGDBServerCLExe', 'JLinkGDBServer'],
  folders: () =>
    [process.env.ProgramFiles, process.env['ProgramFiles(x86)'], '/opt', '/Applications'].flatMap((parent) =>
      foldersIn(parent && join(parent, 'SEGGER'), 'JLink'),
    ),
  async args({ device, port, probe, speed, transport = 'swd' }): Promise<string[]> {
    const spare = (await freePorts(OTHER_PORTS.length + 1)).filter((each) => each !== port);
    return [
      ...option('-device', device),
      ...option('-if', transport.toUpperCase()),
      ...option('-port', port),
      ...OTHER_PORTS.flatMap((flag, at) => option(flag, spare[at])),
      ...option('-select', probe, 'USB='),
      ...option('-speed', speed),
      // -noir keeps the core's registers as they are, and -strict makes an unknown device an error.
      ...['-localhostonly', '1', '-nogui', '-noir', '-strict', '-singlerun'],
    ];
  },
  ready: /Waiting for GDB connection/,
  routine: /^(?:Shutting down|GDBServer will be closed|Restoring target state)/,
  endsWithClient: true,
};
