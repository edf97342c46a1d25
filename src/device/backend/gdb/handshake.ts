import type { TargetDescription } from '../description.js';
import type { MemoryRegion } from '../memory-map.js';
import { describe } from './describe.js';
import { readMemoryMap } from './memory-map.js';
import { detectProfile } from './profiles/index.js';
import type { Profile } from './profiles/profile.js';
import type { Stub } from './stub.js';

/** What the user has said of the target, in place of detection. */
export interface HandshakeSettings {
  readonly stub: Profile | undefined;
  readonly arch: string | undefined;
}

/** What a target says of itself. */
export interface Identity {
  readonly description: TargetDescription;
  readonly memoryMap: readonly MemoryRegion[];
  /** Those that are cores. */
  readonly threads: readonly string[];
}

/** Finds out what stub this is, halts its target and has it described. If that fails, the link is closed. */
export async function handshake(
  stub: Stub,
  settings: HandshakeSettings,
  warn: (message: string) => void,
  signal?: AbortSignal,
): Promise<Identity> {
  const cancel = (): void => void stub.channel.close();
  signal?.addEventListener('abort', cancel);
  try {
    signal?.throwIfAborted();
    await stub.greet();
    const profile = settings.stub ?? (await detectProfile(stub));
    stub.profile = profile;
    stub.channel.wire.mayAskForRepeat = !profile.diesAtNak;
    await profile.attach?.(stub);
    await stub.haltReason();
    return {
      description: await describe(stub, settings.arch, warn),
      memoryMap: await readMemoryMap(stub),
      threads: profile.threadsAreCores ? await stub.threads() : [],
    };
  } catch (error) {
    await stub.channel.close();
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', cancel);
  }
}
