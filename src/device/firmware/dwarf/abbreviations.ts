import { Cursor } from '../cursor.js';
import { Form } from './constants.js';
import { type Encoding, sizeOfForm } from './forms.js';

export interface Field {
  readonly attribute: number;
  readonly form: number;
  /** Undefined if it varies. */
  readonly size: number | undefined;
  /** The value, where the table holds it for all entries. */
  readonly implicit: bigint | undefined;
}

/** The tag and attributes that all entries with one code share. */
export interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly fields: readonly Field[];
}

/** A unit's abbreviation table. It is parsed lazily, since of most units only the first entry is ever read. */
export class Abbreviations {
  private readonly offsets: number[] = [];
  private readonly decoded: Abbreviation[] = [];

  constructor(
    private readonly unread: Cursor,
    private readonly encoding: Encoding,
  ) {}

  get(code: number): Abbreviation | undefined {
    return this.decoded[code] ?? this.decode(code);
  }

  private decode(code: number): Abbreviation | undefined {
    const { unread, offsets } = this;
    while (offsets[code] === undefined && unread.region.bytes[unread.at]) {
      offsets[unread.uleb()] = unread.at;
      this.read(unread);
    }
    if (offsets[code] === undefined) return undefined;
    this.decoded[code] = this.read(new Cursor(unread.region, offsets[code]));
    return this.decoded[code];
  }

  private read(cursor: Cursor): Abbreviation {
    const [tag, hasChildren] = [cursor.uleb(), cursor.u8() !== 0];
    const fields: Field[] = [];
    for (;;) {
      const attribute = cursor.uleb();
      const form = cursor.uleb();
      if (attribute === 0) return { tag, hasChildren, fields };
      const implicit = form === Form.implicitConst ? cursor.wideLeb(true) : undefined;
      fields.push({ attribute, form, size: sizeOfForm(form, this.encoding), implicit });
    }
  }
}
