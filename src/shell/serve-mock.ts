import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { DeviceError, quote } from '../device/common/errors.js';
import { serveMock } from '../device/mock/serve.js';
import type { TargetSpec } from '../device/session/spec.js';
import { Status } from './status.js';

/** Serves until Ctrl-C, and returns the exit status. */
export async function runMockServer(spec: TargetSpec, port: number): Promise<number> {
  if (spec.address.kind !== 'mock')
    throw new DeviceError('USAGE', `${quote(spec.name)} is no mock; give mock, mock:m0 or mock:rp2040`);
  const server = await serveMock(spec, port);
  const bound = server.address() as AddressInfo;
  const interrupted = once(process, 'SIGINT');
  process.stdout.write(`${spec.name} is listening on ${bound.address}:${bound.port}\n`);
  await interrupted;
  return Status.interrupted;
}
