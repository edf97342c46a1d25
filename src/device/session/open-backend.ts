import type { Backend, BackendListener } from '../backend/backend.js';
import { GdbBackend } from '../backend/gdb/index.js';
import { openLink } from './open-link.js';
import type { TargetSpec } from './spec.js';

export async function openBackend(spec: TargetSpec, listener: BackendListener, signal?: AbortSignal): Promise<Backend> {
  const { name, settings } = spec;
  if (spec.backend) return spec.backend;
  const backend = await GdbBackend.connect(
    { name, settings, openLink: (cancel, waitMs) => openLink(spec, cancel, waitMs) },
    listener,
    signal,
  );
  spec.recording?.playback?.describe(backend.description);
  return backend;
}
