import type { Refusal } from '../../refusal.js';
import { generic, type Profile, type StubRequests } from './profile.js';

// Stubs that are part of the firmware, and share its processor.

const REBOOT_MS = 300;

/** A reset takes such a stub down with the firmware. It is back, and halts, once the firmware has started it again. */
function reboot(resume?: string): (stub: StubRequests) => Promise<Refusal | undefined> {
  return async (stub) => {
    const { refusal } = await stub.monitor('reset');
    if (refusal) return refusal;
    if (resume) await stub.channel.post(resume);
    await stub.channel.wire.changes.until(() => false, REBOOT_MS);
    await stub.greet();
    return undefined;
  };
}

export const mri: Profile = {
  ...generic,
  name: 'mri',
  detect: (stub) => ['b9', '1c1'].includes(stub.features.get('PacketSize')?.replace(/^0+/, '') ?? ''),
  // The reset waits for the next resume.
  reset: reboot('c'),
  hasSingleRegisters: false,
  carriesInput: false,
};

export const avr8: Profile = {
  ...generic,
  name: 'avr8',
  detect: (stub) => stub.features.get('PacketSize') === '60',
  reset: reboot(),
  leavesWith: 'c',
  layouts: ['avr'],
  hasSingleRegisters: false,
  // `X` hands over to the bootloader.
  mayWriteBinary: false,
  carriesInput: false,
};

export const espIdf: Profile = {
  ...generic,
  name: 'esp-idf',
  // At run time it greets with a client's words. After a panic it says nothing, and cannot be told from others.
  detect: (stub) => stub.features.has('qSupported:multiprocess'),
  reset: undefined,
  leavesWith: 'c',
  layouts: ['riscv32', 'xtensa'],
  // `P` drops a digit of the value if the register's number has two.
  hasSingleRegisters: false,
  mayWriteBinary: false,
  // `Z1` gets no reply, and `Z0` uses the comparators anyway.
  forbiddenBreakpoints: ['hardware'],
  stopsBeforeAccess: true,
  carriesInput: false,
  stopRepliesPerStep: 2,
};

export const zephyr: Profile = {
  ...generic,
  name: 'zephyr',
  reset: undefined,
  leavesWith: 'c',
  mayWriteBinary: false,
  cannotInterrupt: "Zephyr's stub listens only while the core is stopped",
};

export const kgdb: Profile = {
  ...generic,
  name: 'kgdb',
  // `R0` reboots the kernel, which does not come back to the debugger.
  reset: undefined,
  cannotInterrupt: 'kgdb is entered with SysRq-g, and not with Ctrl-C',
};
