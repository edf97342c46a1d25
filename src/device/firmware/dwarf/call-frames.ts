import { Cursor, type Region } from '../cursor.js';
import { lazy, memoize, type Range, RangeMap } from '../lookup.js';
import type { Dwarf } from './dwarf.js';
import { takeRecord } from './forms.js';
import { type CieRules, type FrameRules, runFrameProgram } from './frame-rules.js';

interface Cie extends CieRules {
  /** Each FDE has augmentation data, for C++ exceptions. */
  readonly hasAugmentationData: boolean;
  readLength(cursor: Cursor): bigint;
}

interface Description extends Range {
  readonly cie: Cie;
  readonly program: Cursor;
}

/** `.debug_frame`, or `.eh_frame` with the address that it is loaded at. */
interface Table {
  readonly region: Region;
  readonly addressSize: number;
  readonly loadedAt: bigint | undefined;
}

const RELATIVE_TO_HERE = 0x10;
const SIGNED = 0x08;

/** A pointer in one of the encodings of `.eh_frame`. Zero is a plain address. */
function readPointer(cursor: Cursor, encoding: number, { addressSize, loadedAt = 0n }: Table): bigint {
  const base = (encoding & 0x70) === RELATIVE_TO_HERE ? loadedAt + BigInt(cursor.at) : 0n;
  const format = encoding & 7;
  const size = format === 0 ? addressSize : 2 ** (format - 1);
  const isSigned = (encoding & SIGNED) !== 0;
  const value = format === 1 ? cursor.wideLeb(isSigned) : isSigned ? cursor.signedWord(size) : cursor.word(size);
  return BigInt.asUintN(addressSize * 8, base + value);
}

function readCie(table: Table, offset: number): Cie {
  const { body, offsetSize } = takeRecord(new Cursor(table.region, offset));
  body.skip(offsetSize);
  const [version, letters] = [body.u8(), body.string()];
  if (version >= 4) body.skip(2);
  const [codeFactor, dataFactor] = [body.uleb(), body.sleb()];
  // The column of the return address, which each architecture fixes.
  body.uleb();
  const hasAugmentationData = letters.startsWith('z');
  const augmentation = body.take(hasAugmentationData ? body.uleb() : 0);
  let encoding = 0;
  for (const letter of hasAugmentationData ? letters : '') {
    if (letter === 'R') encoding = augmentation.u8();
    if (letter === 'L') augmentation.skip(1);
    if (letter === 'P') readPointer(augmentation, augmentation.u8(), table);
  }
  return {
    codeFactor,
    dataFactor,
    hasAugmentationData,
    program: () => body.copy(),
    readAddress: (cursor) => readPointer(cursor, encoding, table),
    readLength: (cursor) => readPointer(cursor, encoding & 0x0f, table),
  };
}

function* readDescriptions(table: Table): Generator<Description> {
  const cieAt = memoize((offset: number) => readCie(table, offset));
  const isLoaded = table.loadedAt !== undefined;
  for (const cursor = new Cursor(table.region); !cursor.isAtEnd; ) {
    const { body, offsetSize } = takeRecord(cursor);
    if (body.isAtEnd) continue;
    const [here, link] = [body.at, Number(body.signedWord(offsetSize))];
    if (link === (isLoaded ? 0 : -1)) continue;
    const cie = cieAt(isLoaded ? here - link : link);
    const low = cie.readAddress(body);
    const high = low + cie.readLength(body);
    if (cie.hasAugmentationData) body.skip(body.uleb());
    yield { low, high, cie, program: body };
  }
}

/** Call-frame information: where each function saves its caller's registers. */
export class CallFrames {
  private readonly descriptions = lazy(() => {
    const { sections, kept } = this.dwarf;
    const { elf } = sections;
    const loaded = elf.section('.eh_frame');
    const tables = [
      { region: sections.find('frame'), loadedAt: undefined },
      { region: loaded && elf.contents(loaded), loadedAt: loaded?.address },
    ];
    const all = tables.flatMap(({ region, loadedAt }) =>
      region ? [...readDescriptions({ region, loadedAt, addressSize: elf.addressSize })] : [],
    );
    return new RangeMap(all, (description) => (kept.has(description) ? [description] : []));
  });

  constructor(private readonly dwarf: Dwarf) {}

  rulesAt(address: bigint): FrameRules | undefined {
    const [found] = this.descriptions().at(address);
    return found && runFrameProgram(found.cie, found.program.copy(), found.low, address);
  }
}
