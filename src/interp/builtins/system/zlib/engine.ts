import * as pako from 'pako';
import { TclError } from '../../../values/completion.js';
import { fromBytes, toBytes, type Value } from '../../../values/value.js';
import { describeHeader, emptyHeader } from './header.js';

export const MODES = ['compress', 'decompress', 'deflate', 'gunzip', 'gzip', 'inflate'] as const;
export type Mode = (typeof MODES)[number];

/** How zlib is told the format. The first bytes tell gunzip whether it has been given zlib's instead. */
const WINDOW_BITS = { compress: 15, decompress: 15, deflate: -15, inflate: -15, gzip: 31, gunzip: 47 };
const FLUSHES = {
  none: pako.Z_NO_FLUSH,
  sync: pako.Z_SYNC_FLUSH,
  full: pako.Z_FULL_FLUSH,
  finish: pako.Z_FINISH,
} as const;
export type Flush = keyof typeof FLUSHES;

const DEFLATED = 8;
const MEMORY_LEVEL = 9;
const output = new Uint8Array(2 ** 16);

export function compresses(mode: Mode): boolean {
  return mode === 'compress' || mode === 'deflate' || mode === 'gzip';
}

export interface Settings {
  level?: number;
  header?: pako.GZheader;
  dictionary?: string;
  limit?: number;
}

/** One stream of bytes being compressed or decompressed. */
export class Engine {
  hasEnded = false;
  /** Input that has not been used: what follows the stream's end, or what waits for a dictionary. */
  unused = '';
  dictionary: string | undefined = undefined;
  private readonly stream = new pako.ZStream();
  private readonly found = emptyHeader();

  constructor(
    readonly mode: Mode,
    { level = -1, header, dictionary }: Settings = {},
  ) {
    const { stream } = this;
    if (compresses(mode))
      pako.zlibDeflateInit2(stream, level, DEFLATED, WINDOW_BITS[mode], MEMORY_LEVEL, pako.Z_DEFAULT_STRATEGY);
    else pako.zlibInflateInit2(stream, WINDOW_BITS[mode]);
    if (mode === 'gunzip') pako.zlibInflateGetHeader(stream, this.found);
    if (mode === 'gunzip' || mode === 'inflate') stream.adler = mode === 'gunzip' ? 0 : 1;
    if (header) pako.zlibDeflateSetHeader(stream, header);
    if (dictionary) this.setDictionary(dictionary);
  }

  get checksum(): number {
    return this.stream.adler >>> 0;
  }

  get complaint(): string {
    return this.stream.msg;
  }

  header(size?: number): Value {
    return describeHeader(this.found, size);
  }

  /** In zlib's format, the data says when it is needed. */
  setDictionary(dictionary: string): void {
    this.dictionary = dictionary;
    if (dictionary === '' || this.mode === 'decompress') return;
    const set = compresses(this.mode) ? pako.zlibDeflateSetDictionary : pako.zlibInflateSetDictionary;
    this.check(set(this.stream, toBytes(dictionary)));
  }

  private check(status: number): void {
    if (status === pako.Z_NEED_DICT) throw new TclError('need dictionary', ['TCL', 'ZLIB', 'NEED_DICT', this.checksum]);
    if (status === pako.Z_DATA_ERROR) throw new TclError('data error', 'TCL ZLIB DATA');
    if (status === pako.Z_STREAM_ERROR) throw new TclError('stream error', 'TCL ZLIB STREAM');
  }

  /** Returns the output that `bytes` bring about, but stops soon after `limit` bytes of it. */
  run(bytes: string, flush: Flush = 'none', limit = Infinity): string {
    const { stream } = this;
    const input = toBytes(this.unused + bytes);
    const step = compresses(this.mode) ? pako.zlibDeflate : pako.zlibInflate;
    let result = '';
    Object.assign(stream, { input, next_in: 0, avail_in: input.length });
    try {
      for (let goesOn = !this.hasEnded; goesOn; ) {
        Object.assign(stream, { output, next_out: 0, avail_out: output.length });
        const status = step(stream, FLUSHES[flush]);
        const wanted = status === pako.Z_NEED_DICT ? this.dictionary : undefined;
        this.check(wanted ? pako.zlibInflateSetDictionary(stream, toBytes(wanted)) : status);
        result += fromBytes(output.subarray(0, stream.next_out));
        this.hasEnded = status === pako.Z_STREAM_END;
        goesOn = !this.hasEnded && (Boolean(wanted) || (stream.avail_out === 0 && result.length < limit));
      }
    } finally {
      this.unused = fromBytes(input.subarray(stream.next_in));
    }
    return result;
  }
}
