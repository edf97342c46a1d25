import type { Backend, BackendListener } from '../backend/backend.js';
import { GdbBackend } from '../backend/gdb/index.js';
import type { Firmware } from '../firmware/firmware.js';
import { lazy } from '../firmware/lookup.js';
import { openLink } from './open-link.js';
import type { TargetSpec } from './spec.js';

export async function openBackend(
  spec: TargetSpec,
  firmware: Firmware | undefined,
  listener: BackendListener,
  signal?: AbortSignal,
): Promise<Backend> {
  const { name, address, settings, elf } = spec;
  if (spec.backend) return spec.backend;
  if (address.kind === 'dump')
    return (await import('../backend/dump/open.js')).openDump(address.path, firmware, listener.warn);
  const firmwareLayout = lazy(async () =>
    elf === undefined ? undefined : (await import('../arch/elf-layout.js')).layoutOfFile(elf),
  );
  const backend = await GdbBackend.connect(
    { name, settings: { ...settings, firmwareLayout }, openLink: (cancel, waitMs) => openLink(spec, cancel, waitMs) },
    listener,
    signal,
  );
  spec.recording?.playback?.describe(backend.description);
  return backend;
}
