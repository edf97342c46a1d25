import { quote } from '../common/errors.js';

/** The target does not know a request (`code` is empty), or knows it and could not do it. */
export class Refusal {
  constructor(
    readonly code: string,
    /** What to try, if the backend knows better than its caller. */
    readonly advice?: string,
  ) {}

  get isUnsupported(): boolean {
    return this.code === '';
  }

  toString(): string {
    return this.isUnsupported ? 'the stub does not support that' : `the target refused with ${quote(this.code, 60)}`;
  }
}
