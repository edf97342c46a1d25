import { DeviceError, quote } from '../../common/errors.js';
import { parseXml, type XmlElement, XmlError } from '../../common/xml.js';
import type { RegisterInfo, TargetDescription } from '../description.js';

const MAX_DOCUMENTS = 64;
const MAX_REGISTER_BITS = 1 << 20;

function invalid(document: string, problem: string): DeviceError {
  return new DeviceError(
    'UNSUPPORTED',
    `the stub's target description ${quote(document)} is invalid: ${problem}; mend the stub's XML`,
  );
}

function parseRegister({ attributes }: XmlElement, feature: string, nextNumber: number): RegisterInfo | string {
  const name = attributes.get('name');
  const bits = Number(attributes.get('bitsize'));
  const number = Number(attributes.get('regnum') ?? nextNumber);
  if (!name || /[^!-~]/.test(name)) return 'a register has no usable name';
  if (!Number.isInteger(bits) || bits < 1 || bits > MAX_REGISTER_BITS)
    return `register ${quote(name)} has a bad bitsize`;
  if (!Number.isSafeInteger(number) || number < 0) return `register ${quote(name)} has a bad regnum`;
  return { name, number, bits, type: attributes.get('type'), group: attributes.get('group'), feature };
}

/** Reads `target.xml` and all that it includes. */
export async function readDescription(fetch: (document: string) => Promise<string>): Promise<TargetDescription> {
  const registers: RegisterInfo[] = [];
  let architecture: string | undefined;
  let documents = 0;

  async function include(document: string, feature: string): Promise<void> {
    if (++documents > MAX_DOCUMENTS) throw invalid(document, `it includes itself, or over ${MAX_DOCUMENTS} documents`);
    try {
      await visit(parseXml(await fetch(document)), document, feature);
    } catch (error) {
      throw error instanceof XmlError ? invalid(document, error.message) : error;
    }
  }

  async function visit(element: XmlElement, document: string, feature: string): Promise<void> {
    if (element.name === 'architecture') architecture = element.text.trim();
    else if (element.name === 'xi:include') await include(element.attributes.get('href') ?? '', feature);
    else if (element.name === 'reg') {
      const register = parseRegister(element, feature, (registers.at(-1)?.number ?? -1) + 1);
      if (typeof register === 'string') throw invalid(document, register);
      registers.push(register);
    } else {
      const inner = element.name === 'feature' ? (element.attributes.get('name') ?? '') : feature;
      for (const child of element.children) await visit(child, document, inner);
    }
  }

  await include('target.xml', '');
  return { architecture, registers: registers.sort((a, b) => a.number - b.number) };
}
