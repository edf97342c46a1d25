import { GZheader } from 'pako';
import { findEncoding } from '../../../io/encodings.js';
import { choose } from '../../../values/choice.js';
import { dict, toDict } from '../../../values/dict.js';
import { toBoolean, toInt32, toWide } from '../../../values/numbers.js';
import { text, type Value } from '../../../values/value.js';

// The header of the gzip format, which scripts see as a dictionary.

const UNKNOWN_SYSTEM = 255;

export function emptyHeader(): GZheader {
  return new GZheader();
}

function inLatin1(value: Value | undefined): string | null {
  return value === undefined ? null : findEncoding('iso8859-1').encode(text(value));
}

export function parseHeader(value: Value): GZheader {
  const fields = toDict(value);
  return Object.assign(emptyHeader(), {
    comment: inLatin1(fields.get('comment')),
    hcrc: toBoolean(fields.get('crc') ?? 0),
    name: inLatin1(fields.get('filename')),
    os: toInt32(fields.get('os') ?? 0),
    time: Number(toWide(fields.get('time') ?? 0)),
    text: choose(fields.get('type') ?? 'binary', ['binary', 'text'], 'type') === 'text' ? 1 : 0,
  });
}

export function describeHeader(header: GZheader, size: number | undefined): Value {
  return dict({
    comment: header.comment ?? undefined,
    crc: Number(header.hcrc),
    filename: header.name ?? undefined,
    os: header.os === UNKNOWN_SYSTEM ? undefined : header.os,
    time: header.time >>> 0 || undefined,
    type: header.text ? 'text' : 'binary',
    size,
  });
}
