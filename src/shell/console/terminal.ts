import { emitKeypressEvents, type Key } from 'node:readline';
import { inColumns } from '../../commands/framework/layout.js';
import { printable } from '../../device/common/errors.js';
import { MAX_TIMEOUT_MS, Notifier } from '../../device/common/waiting.js';
import { canDrawOn, Screen } from '../screen.js';
import type { Completion } from './completion.js';
import { History } from './history.js';
import { HistorySearch } from './history-search.js';
import { LineEditor } from './line-editor.js';

const [PASTE_MARKS_ON, PASTE_MARKS_OFF] = ['\x1b[?2004h', '\x1b[?2004l'];
const MAX_LISTED = 100;

interface TerminalHooks {
  interrupt(): void;
  complete(beforeCursor: string): Completion;
}

interface Reader {
  /** Undefined for a script's `gets stdin`, whose line goes on from what the script has printed. */
  readonly prompt: (() => string) | undefined;
  answer?: { readonly line: string | undefined };
}

/**
 * The keyboard, and output that keeps clear of the line being typed. The terminal stays raw while commands run, so
 * that Ctrl-C comes as a key, to us alone. Other keys wait for the next prompt.
 */
export class Terminal extends Screen {
  /** Whether the last line came from the clipboard. */
  wasPasted = false;
  private readonly history: History;
  private readonly editor: LineEditor;
  private readonly keys: { text: string | undefined; key: Key; isPasted: boolean }[] = [];
  /** The last reader receives the keys. */
  private readers: Reader[] = [];
  private readonly notifier = new Notifier();
  private search: HistorySearch | undefined;
  private isPasting = false;
  private hasEnded = false;

  constructor(
    private readonly echo: 'stdout' | 'stderr',
    historyPath: string,
    private readonly hooks: TerminalHooks,
  ) {
    super();
    this.history = new History(historyPath, (message) => this.writeLine('stderr', message));
    this.editor = new LineEditor(process[echo], this.history.lines, (line) => this.answer(line));
    emitKeypressEvents(process.stdin);
    process.stdin.on('keypress', (text: string | undefined, key: Key) => this.receive(text, key));
    for (const event of ['end', 'error'])
      process.stdin.on(event, () => {
        this.hasEnded = true;
        this.notifier.notify();
      });
    if (canDrawOn(process[echo])) process[echo].write(PASTE_MARKS_ON);
  }

  /** Undefined after Ctrl-D. */
  async readLine(prompt: Reader['prompt'], signal: AbortSignal): Promise<string | undefined> {
    const reader: Reader = { prompt };
    if (prompt && this.unfinishedLine !== '') this.write(this.echo, '\n');
    this.readers.push(reader);
    try {
      this.redraw();
      this.takeKeys();
      const isAnswered = (): boolean => reader.answer !== undefined || this.hasEnded;
      while (!isAnswered()) await this.notifier.until(isAnswered, MAX_TIMEOUT_MS, signal);
      return reader.answer?.line;
    } finally {
      if (!reader.answer) this.unfinishedLine = ' ';
      this.readers = this.readers.filter((each) => each !== reader);
    }
  }

  override write(stream: 'stdout' | 'stderr', data: string | Uint8Array): void {
    const reader = this.readers.at(-1);
    if (!reader || !process[stream].isTTY) {
      super.write(stream, data);
      return;
    }
    this.editor.makeRoom(() => {
      process[this.echo].write(this.unfinishedLine);
      super.write(stream, data);
      if (reader.prompt && this.unfinishedLine !== '') super.write(stream, '\n');
    });
    this.redraw();
  }

  /** Call this when the prompt's contents may have changed. */
  redraw(): void {
    const reader = this.readers.at(-1);
    if (reader) this.editor.draw(this.search?.prompt ?? reader.prompt?.() ?? this.unfinishedLine);
  }

  /** Drops the line being typed, and what was typed ahead. Returns whether there was anything to drop. */
  discard(): boolean {
    const hadText = this.editor.line !== '' || this.keys.length > 0 || this.search !== undefined;
    this.keys.length = 0;
    this.search = undefined;
    if (this.editor.line !== '') this.editor.replaceLine('');
    this.redraw();
    return hadText;
  }

  close(): void {
    if (this.unfinishedLine !== '') this.write(this.echo, '\n');
    if (canDrawOn(process[this.echo])) process[this.echo].write(PASTE_MARKS_OFF);
    if (!this.hasEnded) this.editor.close();
  }

  protected override mayDrawLiveLines(): boolean {
    return this.readers.length === 0 && super.mayDrawLiveLines();
  }

  private receive(text: string | undefined, key: Key): void {
    if (key.name?.startsWith('paste-')) this.isPasting = key.name === 'paste-start';
    else if (key.ctrl && key.name === 'c') this.hooks.interrupt();
    else this.keys.push({ text, key, isPasted: this.isPasting });
    this.takeKeys();
  }

  private takeKeys(): void {
    while (this.readers.length > 0) {
      const next = this.keys.shift();
      if (!next) return;
      if (!this.searchWith(next.text, next.key)) this.edit(next.text, next.key, next.isPasted);
    }
  }

  private edit(text: string | undefined, key: Key, isPasted: boolean): void {
    const { editor } = this;
    this.wasPasted = isPasted;
    const isAtPrompt = this.readers.at(-1)?.prompt !== undefined;
    const isIndenting = /^\s+$/.test(editor.beforeCursor) || (editor.beforeCursor === '' && this.keys.length > 0);
    if (key.ctrl && key.name === 'd' && editor.line === '') {
      process[this.echo].write('\n');
      this.answer(undefined);
    } else if (isAtPrompt && key.ctrl && key.name === 'r') {
      this.search = new HistorySearch(this.history.lines, editor.line);
      this.redraw();
    } else if (isAtPrompt && key.name === 'tab' && !isPasted && !isIndenting) this.complete();
    else editor.press(text, key);
  }

  /** Returns whether a search has consumed the key. */
  private searchWith(text: string | undefined, key: Key): boolean {
    const { search } = this;
    if (!search) return false;
    const outcome = search.press(text, key);
    if (outcome !== 'searching') this.search = undefined;
    this.editor.replaceLine(search.line);
    this.redraw();
    return outcome !== 'accepted';
  }

  private complete(): void {
    const { insertion, choices } = this.hooks.complete(this.editor.beforeCursor);
    if (insertion !== '') this.editor.press(printable(insertion));
    else if (choices.length > 1) {
      const more = choices.length > MAX_LISTED ? `\n... and ${choices.length - MAX_LISTED} more` : '';
      this.writeLine(this.echo, inColumns(choices.slice(0, MAX_LISTED).map((choice) => [printable(choice)])) + more);
    }
  }

  private answer(line: string | undefined): void {
    const reader = this.readers.pop();
    this.unfinishedLine = '';
    if (!reader) return;
    reader.answer = { line };
    if (reader.prompt && line !== undefined) this.history.add(line);
    this.notifier.notify();
  }
}
