import type { Interp } from '../../../interp.js';
import { type Builtin, type Command, command, WrongArgs } from '../../../runtime/command.js';
import { deleteCommand } from '../../../runtime/lifetime.js';
import { withSubcommands } from '../../../runtime/subcommands.js';
import { choose } from '../../../values/choice.js';
import { TclError } from '../../../values/completion.js';
import { toInt32 } from '../../../values/numbers.js';
import { flag, text, type Value } from '../../../values/value.js';
import { compresses, Engine, type Flush, MODES, type Mode, type Settings } from './engine.js';
import { MAX_BUFFER, optionsOfStream, parseSettings } from './settings.js';

const FLUSHES = { '-finalize': 'finish', '-flush': 'sync', '-fullflush': 'full' } as const;
const PUT_OPTIONS = ['-dictionary', '-finalize', '-flush', '-fullflush'] as const;

/** What stands behind the command that `zlib stream` makes. It decompresses only as much as is asked for. */
class Stream {
  engine: Engine;
  private waiting = '';

  constructor(
    private readonly mode: Mode,
    private readonly settings: Settings,
  ) {
    this.engine = new Engine(mode, settings);
  }

  get isAtEnd(): boolean {
    return !compresses(this.mode) && this.engine.hasEnded && this.waiting === '';
  }

  reset(): string {
    this.engine = new Engine(this.mode, this.settings);
    this.waiting = '';
    return '';
  }

  put(bytes: string, flush?: Flush): string {
    if (this.isAtEnd) throw new TclError('already past compressed stream end', 'TCL ZIP CLOSED');
    if (this.engine.hasEnded && bytes !== '') throw new TclError('stream error', 'TCL ZLIB STREAM');
    if (compresses(this.mode)) this.waiting += this.engine.run(bytes, flush);
    else this.engine.unused += bytes;
    return '';
  }

  get(count = -1): string {
    const wanted = count < 0 ? Infinity : count;
    if (!compresses(this.mode) && this.waiting.length < wanted) this.waiting += this.engine.run('', 'sync', wanted);
    const bytes = this.waiting.slice(0, wanted);
    this.waiting = this.waiting.slice(bytes.length);
    return bytes;
  }

  /** `words` are options and then the data. */
  take(words: readonly Value[], options: readonly (keyof typeof FLUSHES | '-buffer' | '-dictionary')[]): string {
    const flushes: Flush[] = [];
    const data = words.at(-1);
    if (data === undefined) throw new WrongArgs();
    for (let at = 0; at < words.length - 1; at++) {
      const option = choose(words[at] as Value, options);
      if (option !== '-buffer' && option !== '-dictionary') {
        if (flushes.push(FLUSHES[option]) === 1) continue;
        throw new TclError(
          '"-flush", "-fullflush" and "-finalize" options are mutually exclusive',
          'TCL ZIP EXCLUSIVE',
        );
      }
      const value = words[++at] as Value;
      const what = option === '-buffer' ? 'integer decompression buffersize' : 'compression dictionary bytes';
      if (at === words.length - 1)
        throw new TclError(`"${option}" option must be followed by ${what}`, 'TCL ZIP NOVAL');
      if (option === '-dictionary') this.engine.setDictionary(text(value));
      else if (toInt32(value) < 1 || toInt32(value) > MAX_BUFFER)
        throw new TclError(`buffer size must be 1 to ${MAX_BUFFER}`, 'TCL VALUE BUFFERSIZE');
    }
    return this.put(text(data), flushes[0]);
  }
}

function commandFor(stream: Stream, self: () => Command): Builtin {
  const flushing = (name: 'finalize' | 'flush' | 'fullflush'): Builtin =>
    command(name, '', () => stream.put('', FLUSHES[`-${name}`]));
  const parts = withSubcommands('', 'option', [
    command(
      'add',
      '?-option value...? data',
      (_, words) => stream.take(words, ['-buffer', ...PUT_OPTIONS]) + stream.get(),
    ),
    // Signed, as tclsh gives it here and nowhere else.
    command('checksum', '', () => stream.engine.checksum | 0),
    command('close', '', function* () {
      yield* deleteCommand(self());
      return '';
    }),
    command('eof', '', () => flag(stream.isAtEnd)),
    ...(['finalize', 'flush', 'fullflush'] as const).map(flushing),
    command('get', '?count?', (_, [count]) => stream.get(toInt32(count ?? -1))),
    command('header', '', () =>
      stream.engine.mode === 'gunzip'
        ? stream.engine.header()
        : new TclError('only gunzip streams can produce header information', 'TCL ZIP BADOP'),
    ),
    command('put', '?-option value...? data', (_, words) => stream.take(words, PUT_OPTIONS)),
    command('reset', '', () => stream.reset()),
  ]);
  return { name: '', usage: 'option data ?...?', run: (...call) => parts.run(...call) };
}

class StreamCount {
  value = 0;
}

export const streamSubcommand = command('stream', 'mode ?-option value...?', (interp: Interp, [word, ...options]) => {
  if (options.length % 2 !== 0) throw new WrongArgs();
  const mode = choose(word, MODES, 'mode');
  const stream = new Stream(mode, parseSettings(options, optionsOfStream(mode)));
  const name = `::tcl::zlib::streamcmd_${++interp.service(StreamCount).value}`;
  const created: Command = interp.define(
    name,
    commandFor(stream, () => created),
  );
  return name;
});
