import { DeviceError, quote } from '../../common/errors.js';
import { LOOPBACK } from '../process/loopback.js';
import { option, type Server, type ServerRequest } from './server.js';

/** probe-rs chooses a probe by `VID:PID:SERIAL`, so a serial number alone is looked up in its list. */
async function selectorOf({ probe, ask }: ServerRequest): Promise<string | undefined> {
  if (probe === undefined || /^[\da-f]{4}:[\da-f]{4}\b/i.test(probe)) return probe;
  const listed = [...(await ask(['list'])).matchAll(/ -- ([\da-f]{4}:[\da-f]{4}(?:-\d+)?):(.*?) \(/g)];
  const usbId = listed.find(([, , serial]) => serial === probe)?.[1];
  if (usbId) return `${usbId}:${probe}`;
  const others = listed.map(([, , serial = '']) => quote(serial)).join(', ');
  throw new DeviceError(
    'LINK',
    `probe-rs lists no probe with the serial number ${quote(probe)}; ${others ? `it has ${others}` : 'check the cable'}`,
  );
}

export const probeRs: Server = {
  title: 'probe-rs',
  programs: ['probe-rs'],
  args: async (request) => [
    'gdb',
    ...option('--chip', request.device),
    ...option('--gdb-connection-string', `${LOOPBACK}:${request.port}`),
    ...option('--probe', await selectorOf(request)),
    ...option('--speed', request.speed),
    ...option('--protocol', request.transport),
    '--non-interactive',
  ],
  ready: /Firing up GDB stub/,
  routine: /^(?:Firing up|Caused by:$|INFO|DEBUG)/,
  endsWithClient: false,
};
