import { DeviceError } from '../../../common/errors.js';
import { optional } from '../../../common/optional.js';
import type { RegisterInfo } from '../../description.js';
import type { Refusal } from '../../refusal.js';
import { Signal } from '../../stop-event.js';
import { toHex } from '../framing.js';
import { EspIdfBreakpoints } from './esp-idf-breakpoints.js';
import { generic, type Profile, type RegisterWrite, type StubRequests } from './profile.js';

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

function cannotWrite({ name }: RegisterInfo, reason: string): DeviceError {
  return new DeviceError('UNSUPPORTED', `cannot write register ${name}: ${reason}`);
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

/** Firmware that a debugger left running answers packets and runs on. Only Ctrl-C halts it, and is always answered. */
async function haltAvr8({ channel }: StubRequests): Promise<void> {
  const { wire, counters, timeoutMs } = channel;
  const { packetsReceived } = counters;
  await optional(wire.changes.clock, () => {
    wire.interrupt();
    return wire.changes.until(() => counters.packetsReceived > packetsReceived || wire.loss, timeoutMs);
  });
}

export const avr8: Profile = {
  ...generic,
  name: 'avr8',
  detect: (stub) => stub.features.get('PacketSize') === '60',
  attach: haltAvr8,
  reset: reboot(),
  leavesWith: 'c',
  layouts: ['avr'],
  hasSingleRegisters: false,
  // It has no `P`. Its `G` puts every register into r0, and keeps sp and pc only until the next resume.
  writeRegister: async (_, { register }) => {
    throw cannotWrite(register, 'avr8-stub would put the value into r0, or lose it; write a variable in RAM instead');
  },
  // With a breakpoint set, the firmware runs on between the reply to Ctrl-C and our acknowledgement.
  correctStop: (reply) =>
    reply.kind === 'stopped' && reply.signal === Signal.interrupt ? { ...reply, registers: new Map() } : reply,
  // `X` hands over to the bootloader.
  mayWriteBinary: false,
  carriesInput: false,
};

/** `G` changes only a copy, which is lost at the next resume. `P` says OK to registers that it leaves alone. */
async function writeEspRegister(stub: StubRequests, write: RegisterWrite): Promise<Refusal | undefined> {
  const { register, bytes, readBack } = write;
  const { number, feature } = register;
  if (feature.includes('xtensa') && number > 16 && number <= 27)
    throw cannotWrite(register, 'ESP-IDF would change another register; it takes pc, and ar0 to ar15');
  // Up to 5.5 it skips the value's first digit if the register's number has two.
  for (const padding of number < 16 ? [''] : ['', '0']) {
    const refusal = await stub.command(`P${number.toString(16)}=${padding}${toHex(bytes)}`, { isRepeatable: true });
    if (refusal && padding === '') return refusal;
    if ((await optional(stub.channel.wire.changes.clock, readBack))?.equals(bytes) ?? true) return undefined;
  }
  throw cannotWrite(register, 'ESP-IDF accepted the value, and the register does not hold it; it may be read-only');
}

export const espIdf: Profile = {
  ...generic,
  name: 'esp-idf',
  // At run time it answers with a client's `qSupported`. After a panic it says nothing, and cannot be told from others.
  detect: (stub) => stub.features.has('qSupported:multiprocess'),
  reset: undefined,
  // This resumes too, and turns stdout back from packets into plain text.
  leavesWith: 'k',
  layouts: ['riscv32', 'xtensa'],
  hasSingleRegisters: false,
  writeRegister: writeEspRegister,
  mayWriteBinary: false,
  breakpoints: (stub, architecture, runs) => new EspIdfBreakpoints(stub, architecture !== 'xtensa', runs),
  stopsBeforeAccess: true,
  carriesInput: false,
  omitsWatchAddress: true,
  stopRepliesPerStep: 2,
  textAtResume: 'OK',
};

/** By layout: the registers that Zephyr reads back as written, and does not restore when it resumes. */
const LOST_BY_ZEPHYR = new Map([
  ['org.pmemsh.arm', /^(?:r[4-9]|r1[01]|sp)$/],
  ['org.pmemsh.aarch64', /^sp$/],
  ['org.pmemsh.i386', /^esp$/],
]);

export const zephyr: Profile = {
  ...generic,
  name: 'zephyr',
  reset: undefined,
  leavesWith: 'c',
  async writeRegister(stub, { register, bytes }): Promise<Refusal | undefined> {
    if (LOST_BY_ZEPHYR.get(register.feature)?.test(register.name))
      throw cannotWrite(register, "Zephyr's stub would lose the value when the core resumes");
    return stub.writeRegister(register.number, bytes);
  },
  mayWriteBinary: false,
  cannotInterrupt: "Zephyr's stub listens only while the core is stopped",
};

export const kgdb: Profile = {
  ...generic,
  name: 'kgdb',
  // `R0` reboots the kernel, which does not come back to the debugger.
  reset: undefined,
  stopsAfterBreakInstruction: true,
  cannotInterrupt: 'kgdb is entered with SysRq-g, and not with Ctrl-C',
};
