import type { Notifier } from '../../common/waiting.js';

/** Older text is dropped, so that firmware that prints for hours with nobody reading does not fill the memory. */
export const MAX_UNREAD_CHARACTERS = 1 << 20;

/** What a target has printed and nobody has read yet. */
export class ConsoleOutput {
  private unread = '';
  private readonly decoder = new TextDecoder();

  constructor(readonly changes: Notifier) {}

  get text(): string {
    return this.unread.slice(-MAX_UNREAD_CHARACTERS);
  }

  /** Returns the bytes as text. A character that is split between two calls comes with the second. */
  append(bytes: Uint8Array): string {
    const text = this.decoder.decode(bytes, { stream: true });
    this.unread = (this.unread.length > 2 * MAX_UNREAD_CHARACTERS ? this.text : this.unread) + text;
    this.changes.notify();
    return text;
  }

  /** Removes and returns the first `length` characters of `text`, or all. */
  take(length?: number): string {
    const { text } = this;
    this.unread = length === undefined ? '' : text.slice(length);
    return text.slice(0, length);
  }
}
