import { parseXml, type XmlElement, XmlError } from '../../common/xml.js';
import type { MemoryRegion } from '../memory-map.js';
import { Refusal } from '../refusal.js';
import type { Stub } from './stub.js';

const MAX_REGIONS = 1024;

function numberIn(text: string | undefined): bigint | undefined {
  return /^\s*(?:0x[\da-f]+|\d+)\s*$/i.test(text ?? '') ? BigInt(text ?? '') : undefined;
}

function regionOf({ name, attributes, children }: XmlElement): MemoryRegion[] {
  const start = numberIn(attributes.get('start'));
  const length = numberIn(attributes.get('length'));
  const blockSize = numberIn(children.find((child) => child.attributes.get('name') === 'blocksize')?.text);
  if (name !== 'memory' || start === undefined || length === undefined) return [];
  return [
    { type: attributes.get('type') ?? 'ram', start, length, blockSize: blockSize ? Number(blockSize) : undefined },
  ];
}

/** Empty if the stub has none that can be read. */
export async function readMemoryMap(stub: Stub): Promise<MemoryRegion[]> {
  if (!stub.features.has('qXfer:memory-map:read')) return [];
  const document = await stub.readDocument('memory-map', '');
  try {
    const regions = document instanceof Refusal ? [] : parseXml(document).children.flatMap(regionOf);
    return regions.length > MAX_REGIONS ? [] : regions;
  } catch (error) {
    if (error instanceof XmlError) return [];
    throw error;
  }
}
