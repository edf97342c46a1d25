import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeFileSync } from 'node:fs';
import { DeviceError, fileError, quote } from '../../common/errors.js';
import { HEADER, SIGNATURE } from './format.js';

/** The file that `--record` writes. Nothing is buffered, so it is good up to the moment of a crash. */
export class RecordingFile {
  /** The first write that failed. Nothing is written after it. */
  failure: unknown;
  private readonly descriptor: number;
  private hasBegun = false;
  private targets = 0;

  /** An earlier recording stays until there is something to put in its place. Any other file is left alone. */
  constructor(private readonly path: string) {
    try {
      this.descriptor = openSync(path, 'a+');
    } catch (error) {
      throw fileError('write', path, error);
    }
    if (fstatSync(this.descriptor).size === 0) return;
    const start = Buffer.alloc(HEADER.length);
    readSync(this.descriptor, start, 0, start.length, 0);
    if (start.includes(SIGNATURE)) return;
    closeSync(this.descriptor);
    throw new DeviceError('FILE', `will not record over ${quote(path)}, which is not a recording; give another name`);
  }

  newTargetNumber(): number {
    return this.targets++;
  }

  write(text: string): void {
    if (this.failure) return;
    try {
      if (!this.hasBegun && fstatSync(this.descriptor).isFile()) ftruncateSync(this.descriptor);
      writeFileSync(this.descriptor, this.hasBegun ? text : HEADER + text);
      this.hasBegun = true;
    } catch (error) {
      this.failure = fileError('write', this.path, error);
    }
  }
}
