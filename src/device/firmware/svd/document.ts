import { DeviceError, printable, quote } from '../../common/errors.js';
import { parseXml, type XmlElement, XmlError } from '../../common/xml.js';
import { decodeText } from '../decode-text.js';

const MAX_WARNINGS = 10;
const DEFERRED_TAGS = { registers: tagsNamed('registers'), fields: tagsNamed('fields') };
const ROOT_TAG = /<!--.*?(?:-->|$)|(<device[\s>])/gs;
/** Vendors leave `&` and `<` unescaped in descriptions. */
const STRAY_MARKUP =
  /<!\[CDATA\[.*?(?:\]\]>|$)|(&(?!(?:amp|lt|gt|quot|apos|#[1-9]\d{1,3}|#x[\da-fA-F]{1,4});)|<(?![a-zA-Z_/!?]))/gs;

/** Comments and CDATA are matched only to be skipped. */
function tagsNamed(name: string): RegExp {
  return new RegExp(String.raw`<(?:!--.*?(?:-->|$)|!\[CDATA\[.*?(?:\]\]>|$)|(/?)${name}\s*>)`, 'gs');
}

function parseTolerantly(text: string): XmlElement {
  return parseXml(text.replace(STRAY_MARKUP, (whole, stray) => (stray ? `&#${stray.charCodeAt(0)};` : whole)));
}

interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * The XML of an SVD file. Nearly all of it lies inside `<registers>` and `<fields>` elements, of which a session uses
 * few, so each of those is parsed only when it is asked for.
 */
export class SvdDocument {
  readonly root: XmlElement;
  private readonly text: string;
  private readonly deferred: Span[] = [];
  private readonly warnings = new Set<string>();

  constructor(
    readonly path: string,
    bytes: Buffer,
    private readonly onWarning: (message: string) => void,
  ) {
    // The encoding in the XML declaration is often wrong, so detect it.
    this.text = decodeText(bytes);
    this.root = this.outline(this.findRoot(), 'registers');
  }

  childrenOf(element: XmlElement): readonly XmlElement[] {
    const span = this.deferred[Number(element.attributes.get('deferred'))];
    if (!span) return element.children;
    return (element.name === 'registers' ? this.outline(span, 'fields') : this.parse(span)).children;
  }

  /** Reports each problem once, and only the first few. */
  warn(problem: string): void {
    if (this.warnings.size > MAX_WARNINGS || this.warnings.has(problem)) return;
    this.warnings.add(problem);
    const told = this.warnings.size > MAX_WARNINGS ? 'there are more such problems, which are not shown' : problem;
    this.onWarning(`${quote(this.path)}: ${printable(told)}`);
  }

  error(problem: string, advice = 'check that the file is whole, or get it afresh'): DeviceError {
    return new DeviceError('FILE', `cannot use ${quote(this.path)}: ${printable(problem)}; ${advice}`);
  }

  /** Whatever stands before or after the root is left out. */
  private findRoot(): Span {
    for (const { 1: tag, index } of this.text.matchAll(ROOT_TAG)) {
      if (!tag) continue;
      const close = this.text.lastIndexOf('</device>');
      return { start: index, end: close > index ? close + '</device>'.length : this.text.length };
    }
    throw this.error('it has no <device> element', "give a CMSIS-SVD file, such as the one in the vendor's pack");
  }

  /** Parses a span of the text, deferring the contents of the elements called `name`. */
  private outline(span: Span, name: 'registers' | 'fields'): XmlElement {
    const text = this.text.slice(span.start, span.end);
    let outline = '';
    let copied = 0;
    let start: number | undefined;
    for (const { 0: tag, 1: slash, index } of text.matchAll(DEFERRED_TAGS[name])) {
      if (slash === '') start = index;
      if (slash !== '/' || start === undefined) continue;
      outline += `${text.slice(copied, start)}<${name} deferred="${this.deferred.length}"/>`;
      copied = index + tag.length;
      this.deferred.push({ start: span.start + start, end: span.start + copied });
      start = undefined;
    }
    try {
      return parseTolerantly(outline + text.slice(copied));
    } catch {
      // Parse the full text, to get the right line number in the error.
      return this.parse(span);
    }
  }

  private parse({ start, end }: Span): XmlElement {
    try {
      return parseTolerantly(this.text.slice(start, end));
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const linesBefore = this.text.slice(0, start).split('\n').length - 1;
      throw this.error(`${error.problem} on line ${linesBefore + error.line}`);
    }
  }
}
