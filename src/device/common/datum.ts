/** A value that a view shows more of than a script gets: text, or a pointer. */
export interface Annotated {
  readonly text: string;
  readonly view: string;
  /** It is text, and `view` tells no more than that. */
  readonly isPlainText?: boolean;
}

/** A value as data. A `number` is a float, and a `string` is a name or a number in hex. */
export type Datum = bigint | number | string | Annotated | Datum[] | Map<string, Datum>;
