import { closeSync, constants, fstatSync, readSync, unlinkSync, writeSync } from 'node:fs';
import type { Socket } from 'node:net';
import type { Interp } from '../../interp.js';
import { type Eval, settle, wait } from '../../runtime/fiber.js';
import { TclError } from '../../values/completion.js';
import { fromBytes } from '../../values/value.js';
import { ChannelTable, sharedChannels } from '../channel-table.js';
import type { Descriptor, Direction, Driver, Io } from '../driver.js';
import { createPipe, type Pipe } from '../drivers/pipe.js';
import { StreamDriver } from '../drivers/stream.js';
import { openDescriptor } from '../open-file.js';
import { nativePath } from '../paths.js';
import { attempt, failingAs, systemError } from '../posix.js';
import { standardDescriptor } from '../standard-descriptors.js';
import { openTemporary } from '../temporary.js';
import { Children } from './children.js';
import { execError, type PipelineSyntax, type Redirection } from './syntax.js';

const { O_RDONLY, O_WRONLY, O_CREAT, O_TRUNC, O_APPEND } = constants;

function unnamedFile(purpose: string): number {
  return attempt(`couldn't create ${purpose} file for command`, () => {
    const { fd, path } = openTemporary();
    unlinkSync(path);
    return fd;
  });
}

/** Running commands, and the pipes to and from them. */
export class Pipeline implements Driver {
  readonly children = new Children();
  readonly ends: Partial<Record<Direction, StreamDriver>> = {};
  /** Collects the commands' standard error. Unlike a pipe, a file cannot fill up while nobody reads it. */
  private errorFile: number | undefined = undefined;
  /** What only the children need, once they have started. */
  private readonly borrowed: (number | Socket)[] = [];

  constructor(private readonly interp: Interp) {}

  /** `pipes` are the directions in which the caller wants to be joined to it, unless they are redirected. */
  *start({ stages, redirections }: PipelineSyntax, pipes: readonly Direction[], collectsErrors: boolean): Eval<void> {
    try {
      let input: Descriptor | undefined;
      let output: Descriptor | undefined;
      let error: Descriptor | 'output' | undefined;
      for (const redirection of redirections) {
        const { stream, kind } = redirection;
        const descriptor = kind === 'output' ? undefined : yield* this.open(redirection);
        if (stream === 'input') input = descriptor;
        if (stream === 'output' || stream === 'both') output = descriptor;
        if (stream === 'error' || stream === 'both') error = descriptor ?? 'output';
      }
      input ??= pipes.includes('write') ? yield* this.join('write') : this.standard('stdin', 0);
      output ??= pipes.includes('read') ? yield* this.join('read') : this.standard('stdout', 1);
      if (error === undefined && collectsErrors) this.errorFile = unnamedFile('error');
      error = error === 'output' ? output : (error ?? this.errorFile ?? this.standard('stderr', 2));
      for (const stage of stages) {
        const pipe: Pipe | undefined = stage === stages.at(-1) ? undefined : yield* this.newPipe();
        if (pipe) this.borrowed.push(pipe.read, pipe.write);
        const own: Descriptor = pipe?.write ?? output;
        yield* this.children.start(stage.words, [input, own, stage.joinsError ? own : error]);
        input = pipe?.read ?? input;
      }
    } catch (thrown) {
      yield* this.close(false);
      throw thrown;
    } finally {
      for (const each of this.borrowed.splice(0)) typeof each === 'number' ? closeSync(each) : each.destroy();
    }
  }

  /** A script may have closed a standard channel and opened a file in its place. */
  private standard(name: string, fd: number): Descriptor {
    const channel = sharedChannels(this.interp).standard.get(name);
    return (!channel?.isClosed && channel?.driver.descriptor?.(fd === 0 ? 'read' : 'write')) || standardDescriptor(fd);
  }

  private newPipe(): Eval<Pipe> {
    return failingAs("couldn't create pipe", wait(createPipe()));
  }

  /** Makes a pipe, keeps the end for `direction` and returns the children's. */
  private *join(direction: Direction): Eval<Descriptor> {
    const pipe = yield* this.newPipe();
    const theirs = direction === 'read' ? pipe.write : pipe.read;
    this.ends[direction] = new StreamDriver(pipe[direction]);
    this.borrowed.push(theirs);
    return theirs;
  }

  private *open({ stream, kind, target }: Redirection): Eval<Descriptor> {
    const direction = stream === 'input' ? 'read' : 'write';
    if (kind === 'channel') return yield* this.lend(target, direction);
    const flags = direction === 'read' ? O_RDONLY : O_WRONLY | O_CREAT | (kind === 'append' ? O_APPEND : O_TRUNC);
    const fd =
      kind === 'text'
        ? unnamedFile('input')
        : yield* failingAs(`couldn't ${direction} file "${target}"`, openDescriptor(nativePath(target), flags));
    this.borrowed.push(fd);
    if (kind === 'text') {
      const bytes = sharedChannels(this.interp).systemEncoding.encode(target);
      attempt("couldn't create input file for command", () => writeSync(fd, bytes, 0, 'latin1'));
    }
    return fd;
  }

  private *lend(name: string, direction: Direction): Eval<Descriptor> {
    const channel = this.interp.service(ChannelTable).get(name);
    const driver = channel.lowerDrivers[0] ?? channel.driver;
    const doing = `error flushing "${name}"`;
    if (direction === 'write') yield* failingAs(doing, channel.drain());
    const descriptor = channel.directions.has(direction)
      ? attempt(doing, () => driver.descriptor?.(direction))
      : undefined;
    if (descriptor !== undefined) return descriptor;
    if (channel.directions.has(direction)) throw new TclError(`channel "${name}" does not support OS handles`);
    throw execError(`channel "${name}" wasn't opened for ${direction === 'read' ? 'reading' : 'writing'}`, 'BADCHAN');
  }

  private end(direction: Direction): StreamDriver {
    const end = this.ends[direction];
    if (!end) throw systemError('EBADF');
    return end;
  }

  get pids(): readonly number[] {
    return this.children.pids;
  }

  get backlog(): number {
    return this.ends.write?.backlog ?? 0;
  }

  read(count: number): string | undefined {
    return this.end('read').read(count);
  }

  write(bytes: string): number {
    return this.end('write').write(bytes);
  }

  isReady(direction: Direction): boolean {
    return this.ends[direction]?.isReady(direction) ?? true;
  }

  whenReady(direction: Direction, signal: AbortSignal): Promise<unknown> {
    return this.end(direction).whenReady(direction, signal);
  }

  descriptor(direction: Direction): Descriptor | undefined {
    return this.ends[direction]?.descriptor();
  }

  closeSide(direction: Direction): Io<undefined> {
    const end = this.ends[direction];
    this.ends[direction] = undefined;
    return end?.close();
  }

  private readErrors(): string {
    if (this.errorFile === undefined) return '';
    const bytes = Buffer.alloc(fstatSync(this.errorFile).size);
    readSync(this.errorFile, bytes, 0, bytes.length, 0);
    return sharedChannels(this.interp).systemEncoding.decode(fromBytes(bytes)).replace(/\r\n?/g, '\n');
  }

  /** Closes the pipes and, if `waits`, tells how the commands failed. */
  *finish(waits: boolean): Eval<TclError | undefined> {
    try {
      yield* settle(this.closeSide('write'));
      yield* settle(this.closeSide('read'));
      return waits ? yield* this.children.outcome(() => this.readErrors()) : undefined;
    } finally {
      if (this.errorFile !== undefined) closeSync(this.errorFile);
      this.errorFile = undefined;
    }
  }

  *close(isBlocking: boolean): Eval<undefined> {
    const failure = yield* this.finish(isBlocking);
    if (failure) throw new TclError(failure.message.replace(/\n$/, ''), failure.errorCode);
    return undefined;
  }
}
