import { optional } from '../../common/optional.js';
import type { TargetDescription } from '../description.js';
import type { MemoryRegion } from '../memory-map.js';
import { describe, type LayoutHints } from './describe.js';
import { readMemoryMap } from './memory-map.js';
import { detectProfile } from './profiles/index.js';
import type { Profile } from './profiles/profile.js';
import { variantOf } from './profiles/simulators.js';
import type { Stub } from './stub.js';

/** What the user has said of the target, in place of detection. */
export interface HandshakeSettings extends LayoutHints {
  readonly stub: Profile | undefined;
}

/** What a target says of itself. */
export interface Identity {
  readonly description: TargetDescription;
  readonly memoryMap: readonly MemoryRegion[];
  /** Those that are cores. */
  readonly threads: readonly string[];
}

const QUIET_MS = 100;
const MAX_QUIET_WAITS = 20;

/**
 * Opening the port may reset the board, whose stub then hears only the end of our greeting. avr8-stub answers each such
 * byte with an empty packet, which is no reply to the greeting unless that was acknowledged.
 */
async function greet(stub: Stub): Promise<void> {
  const { wire, counters } = stub.channel;
  await stub.greet();
  if (wire.hasAcknowledged || stub.features.size > 0) return;
  await optional(wire.changes.clock, async () => {
    for (let waits = 0; waits < MAX_QUIET_WAITS; waits++) {
      const { bytesReceived } = counters;
      await wire.changes.until(() => false, QUIET_MS);
      if (counters.bytesReceived === bytesReceived) break;
    }
    await stub.greet();
  });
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
    await greet(stub);
    const profile = settings.stub ?? (await detectProfile(stub));
    stub.profile = profile;
    stub.channel.wire.mayAskForRepeat = !profile.diesAtNak;
    await profile.attach?.(stub);
    await stub.haltReason();
    const description = await describe(stub, settings, warn);
    stub.profile = variantOf(profile, description.architecture);
    return {
      description,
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
