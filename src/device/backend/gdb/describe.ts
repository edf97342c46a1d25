import { builtInLayouts, type Layout, type LayoutName } from '../../arch/layouts.js';
import { DeviceError, quote } from '../../common/errors.js';
import type { TargetDescription } from '../description.js';
import { Refusal } from '../refusal.js';
import { readDescription } from './description.js';
import type { Stub } from './stub.js';

const NO_REGISTERS: TargetDescription = { architecture: undefined, registers: [] };

function sizeOf({ registers }: Layout): number {
  return registers.reduce((total, { bits }) => total + bits / 8, 0);
}

/** `spare` bytes follow the layout's own. */
function descriptionOf({ name, architecture, registers }: Layout, spare: number): TargetDescription {
  const all = spare > 0 ? [...registers, { name: 'others', bits: spare * 8 }] : registers;
  const feature = `org.pmemsh.${name}`;
  return {
    architecture,
    registers: all.map((each, number) => ({ ...each, number, feature, type: undefined, group: undefined })),
  };
}

async function blockSize(stub: Stub): Promise<number> {
  const reply = await stub.readRegisters();
  return reply instanceof Refusal ? 0 : reply.length / 2;
}

/** Of the layouts with one of these names, or any, the first that a `g` reply of `size` bytes bears out. */
function fitting(names: readonly string[] | undefined, size: number): Layout | undefined {
  const layouts = builtInLayouts().filter(({ name }) => names?.includes(name) ?? true);
  const isPrefix = (layout: Layout): boolean => names !== undefined && layout.isPrefix && sizeOf(layout) < size;
  return layouts.find((layout) => sizeOf(layout) === size) ?? layouts.find(isPrefix);
}

function published(stub: Stub): Promise<TargetDescription> {
  return readDescription(async (document) => {
    const contents = await stub.readDocument('features', document);
    if (!(contents instanceof Refusal)) return contents;
    const advice = 'check that the probe is attached to its target, or name the layout with arch=';
    throw new DeviceError(
      'UNSUPPORTED',
      `cannot read the target description ${quote(document)}: ${contents}; ${advice}`,
    );
  });
}

/** QEMU describes an AVR with no architecture, a RISC-V feature's name, and 8 bits for sp and pc. */
function isQemuAvr({ registers }: TargetDescription): boolean {
  return registers.some(({ name, feature }) => name === 'sreg' && feature === 'org.gnu.gdb.riscv.cpu');
}

export interface LayoutHints {
  /** The user's choice. */
  readonly arch: string | undefined;
  /** The one for the ELF file's machine. Only a stub with no description needs it. */
  readonly firmwareLayout?: () => Promise<LayoutName | undefined>;
}

/** The layout of that name, unless only its start fits and another fits whole, as with the wrong ELF file. */
function expectedLayout(name: LayoutName | undefined, size: number): Layout | undefined {
  const layout = name && fitting([name], size);
  return layout && (sizeOf(layout) === size || !fitting(undefined, size)) ? layout : undefined;
}

/** A target's registers: as `arch=` says, else the stub, else the ELF file, else the size of the `g` reply. */
export async function describe(
  stub: Stub,
  { arch, firmwareLayout }: LayoutHints,
  warn: (message: string) => void,
): Promise<TargetDescription> {
  const own = arch === undefined && stub.features.has('qXfer:features:read') ? await published(stub) : NO_REGISTERS;
  const isAvr = isQemuAvr(own);
  if (own.registers.length > 0 && !isAvr) return own;
  const size = await blockSize(stub);
  const expected = arch === undefined ? expectedLayout(isAvr ? 'avr' : await firmwareLayout?.(), size) : undefined;
  if (!expected && own.registers.length > 0) return own;
  const layout = expected ?? fitting(arch === undefined ? stub.profile.layouts : [arch], size);
  if (arch !== undefined && !layout) {
    const other = fitting(undefined, size);
    const advice = other ? `try arch=${other.name}` : 'leave it out, or try another';
    throw new DeviceError(
      'UNSUPPORTED',
      `arch=${arch} does not fit the ${size} bytes of registers that the stub sends; ${advice}`,
    );
  }
  if (!layout) return own;
  if (arch === undefined && !expected && !stub.profile.layouts)
    warn(
      `the stub does not describe its registers, and their size suggests arch=${layout.name}; give arch= to confirm or correct that`,
    );
  return descriptionOf(layout, size - sizeOf(layout));
}
