import { unescapeBinary } from '../backend/gdb/framing.js';
import { crcOf } from '../common/crc.js';
import type { Dialect } from './dialects/dialect.js';
import type { MockCore, MockFlash } from './mock-core.js';
import { BAD_ADDRESS, BAD_REQUEST, fromHexNumber, type Route } from './routes.js';

export const ERASED = 0xff;
const NOT_FLASH = 'E.memtype';

interface Span {
  readonly flash: MockFlash;
  readonly offset: number;
  readonly length: number;
}

/** Undefined unless the range lies within one bank of flash. */
export function flashSpan({ regions = [] }: MockCore, address: number, length: number): Span | undefined {
  const flash = regions
    .filter((region) => region.type === 'flash')
    .find(({ start, bytes }) => address >= start && address + length <= start + bytes.length);
  return flash && { flash, offset: address - flash.start, length };
}

/** Every sector that the span touches. */
function erase({ flash: { bytes, sectorSize, changed }, offset, length }: Span): void {
  bytes.fill(ERASED, offset - (offset % sectorSize), Math.ceil((offset + length) / sectorSize) * sectorSize);
  changed?.();
}

/** Programming only clears bits. */
function program({ flash: { bytes, changed }, offset }: Span, data: Uint8Array): void {
  for (const [at, byte] of data.entries()) bytes[offset + at] = (bytes[offset + at] as number) & byte;
  changed?.();
}

export function flashRoutes(core: MockCore, { flashing, resetsAfterFlashing }: Dialect): Route[] {
  const queued: [Span, Buffer][] = [];
  const onErase = (address: string, length: string): string => {
    const span = flashSpan(core, fromHexNumber(address), fromHexNumber(length));
    if (!span) return NOT_FLASH;
    if (span.offset % span.flash.sectorSize || span.length % span.flash.sectorSize) return BAD_REQUEST;
    if (flashing !== 'erases and writes when done') erase(span);
    return 'OK';
  };
  const onWrite = (address: string, escaped: string): string => {
    const data = Buffer.from(unescapeBinary(escaped), 'latin1');
    const span = flashSpan(core, fromHexNumber(address), data.length);
    if (!span) return NOT_FLASH;
    if (flashing === 'at once') program(span, data);
    else queued.push([span, data]);
    return 'OK';
  };
  const onDone = (): string => {
    if (flashing === 'erases and writes when done') for (const [span] of queued) erase(span);
    for (const [span, data] of queued.splice(0)) program(span, data);
    if (resetsAfterFlashing) core.reset();
    return 'OK';
  };
  const onCrc = (address: string, length: string): string => {
    const bytes = core.readMemory(fromHexNumber(address), fromHexNumber(length));
    return bytes.length === fromHexNumber(length) ? `C${crcOf(bytes).toString(16)}` : BAD_ADDRESS;
  };
  return [
    [/^vFlashErase:([\da-f]+),([\da-f]+)$/, onErase],
    [/^vFlashWrite:([\da-f]+):(.*)$/s, onWrite],
    [/^vFlashDone$/, onDone],
    [/^qCRC:([\da-f]+),([\da-f]+)$/, onCrc],
  ];
}
