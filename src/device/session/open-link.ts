import { DeviceError } from '../common/errors.js';
import type { Link } from '../link/link.js';
import { openWhenThere } from '../link/retry.js';
import { openSerial } from '../link/serial.js';
import type { TargetSpec } from './spec.js';

export function openLink(spec: TargetSpec, signal?: AbortSignal, waitMs = spec.settings.wait): Promise<Link> {
  return spec.recording ? spec.recording.open(() => openLine(spec, waitMs, signal)) : openLine(spec, waitMs, signal);
}

/** The one place that knows what kinds of target there are. Past it, a mock is a line like any other. */
async function openLine(spec: TargetSpec, waitMs: number, signal?: AbortSignal): Promise<Link> {
  const { name, address, settings } = spec;
  const withRetries = (open: () => Promise<Link>): Promise<Link> => openWhenThere(open, waitMs, signal);
  switch (address.kind) {
    case 'serial':
      return withRetries(() => openSerial(address.path, settings));
    case 'usb':
      return withRetries(async () => (await import('../link/usb.js')).openUsb(address, settings));
    case 'tcp':
      return withRetries(async () => (await import('../link/tcp.js')).openTcp(name, address, settings.timeout));
    case 'rfc2217':
      return withRetries(async () => (await import('../link/rfc2217.js')).openRfc2217(name, address, settings));
    case 'qemu': {
      const elf = spec.elf === undefined ? undefined : await (await import('../firmware/elf/elf.js')).readElf(spec.elf);
      return (await import('../link/qemu/open.js')).openQemu(
        { machine: address.machine, cores: settings.smp, elf },
        signal,
      );
    }
    case 'openocd':
    case 'pyocd':
    case 'probe-rs':
    case 'jlink':
      return (await import('../link/servers/open.js')).openServer(address, settings, signal);
    case 'replay':
      throw new DeviceError('USAGE', `${name} is a recording and no line; give it with --target or "connect"`);
    case 'dump':
      throw new DeviceError('USAGE', `${name} is a dump and no line; give it with --target or "connect"`);
    case 'mock':
      return (await import('../mock/open.js')).openMock(spec);
  }
}
