import { ChannelTable } from '../../../io/channel-table.js';
import type { DriverOptions } from '../../../io/driver.js';
import { type Transform, TransformDriver } from '../../../io/drivers/transform.js';
import { badChannelOption } from '../../../io/options.js';
import { failingAs } from '../../../io/posix.js';
import { command } from '../../../runtime/command.js';
import { type Eval, settle } from '../../../runtime/fiber.js';
import { choose } from '../../../values/choice.js';
import { TclError } from '../../../values/completion.js';
import { elements, list } from '../../../values/list.js';
import { toInt32 } from '../../../values/numbers.js';
import { text, type Value } from '../../../values/value.js';
import { compresses, Engine, MODES } from './engine.js';
import { MAX_BUFFER, parseSettings } from './settings.js';

function optionsOf(
  engine: Engine,
  below: DriverOptions | undefined,
  send: (bytes: string) => Eval<void>,
): DriverOptions {
  const { mode } = engine;
  const isGzip = mode === 'gzip' || mode === 'gunzip';
  const own = new Map<string, () => Value>([['-checksum', () => engine.checksum]]);
  if (!isGzip) own.set('-dictionary', () => engine.dictionary ?? '');
  if (mode === 'gunzip') own.set('-header', () => engine.header());
  const refuse = (name: string, ...others: string[]): never => {
    throw badChannelOption(name, others);
  };
  return {
    *all(): Eval<Value> {
      return list([
        ...[...own].flatMap(([name, read]) => [name, read()]),
        ...elements(yield* settle(below?.all() ?? '')),
      ]);
    },
    get: (name) =>
      own.get(name)?.() ?? below?.get(name) ?? refuse(name, ...own.keys(), ...(compresses(mode) ? [] : ['-limit'])),
    *set(name, value): Eval<undefined> {
      const word = text(value);
      if (name === '-dictionary' && !isGzip) engine.setDictionary(word);
      else if (name === '-flush' && compresses(mode)) {
        if (word !== 'full' && word !== 'sync')
          throw new TclError(`unknown -flush type "${word}": must be full or sync`, 'TCL VALUE FLUSH');
        yield* send(engine.run('', word));
      } else if (name === '-limit' && !compresses(mode)) {
        if (toInt32(value) < 1 || toInt32(value) > MAX_BUFFER)
          throw new TclError(`-limit must be between 1 and ${MAX_BUFFER}`, 'TCL VALUE READLIMIT');
      } else if (below?.set) yield* settle(below.set(name, value));
      else refuse(name, ...(isGzip ? [] : ['-dictionary']), compresses(mode) ? '-flush' : '-limit');
    },
  };
}

/** A channel gives zlib's own message for damaged data. */
function inflate(engine: Engine, bytes: string): string {
  try {
    return engine.run(bytes, 'sync');
  } catch (thrown) {
    throw engine.complaint ? new TclError(engine.complaint) : thrown;
  }
}

/** The direction that it does not work in passes unchanged. */
function transformOf(engine: Engine): Transform {
  const isCompressing = compresses(engine.mode);
  return {
    read: (bytes) => (isCompressing ? bytes : inflate(engine, bytes)),
    write: (bytes) => (isCompressing ? engine.run(bytes) : bytes),
    // Input may have been waiting for a dictionary.
    drain: (isLeaving) => (isCompressing || isLeaving ? '' : inflate(engine, '')),
    flush: () => (isCompressing ? engine.run('', 'finish') : ''),
    limit: () => (engine.hasEnded ? 0 : -1),
    finalize: () => engine.unused,
    options: (below, send) => optionsOf(engine, below, send),
  };
}

export const pushSubcommand = command(
  'push',
  'mode channel ?options...?',
  function* (interp, [word, name, ...options]) {
    const mode = choose(word, MODES, 'mode');
    const channel = interp.service(ChannelTable).get(name);
    if (compresses(mode) && !channel.directions.has('write'))
      return new TclError('compression may only be applied to writable channels', 'TCL ZIP UNWRITABLE');
    if (!compresses(mode) && !channel.directions.has('read'))
      return new TclError('decompression may only be applied to readable channels', 'TCL ZIP UNREADABLE');
    const settings = parseSettings(options, [
      '-dictionary',
      '-header',
      '-level',
      ...(compresses(mode) ? [] : ['-limit' as const]),
    ]);
    if (settings.dictionary !== undefined && (mode === 'gzip' || mode === 'gunzip'))
      return new TclError('a compression dictionary may not be set in the gzip format', 'TCL ZIP BADOPT');
    const engine = new Engine(mode, { ...settings, header: mode === 'gzip' ? settings.header : undefined });
    yield* failingAs(`could not flush channel "${channel.name}"`, TransformDriver.push(channel, transformOf(engine)));
    return name;
  },
);
