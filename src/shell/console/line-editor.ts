import { createInterface, type Interface, type Key } from 'node:readline';
import { PassThrough } from 'node:stream';
import { cursorUp, ERASE_BELOW } from '../screen.js';
import { RECALLED_LINES } from './history.js';

/** Node's line editor. Keys are fed to it explicitly, so that it gets none while a command runs. */
export class LineEditor {
  private readonly editor: Interface;

  constructor(
    private readonly output: NodeJS.WriteStream,
    history: readonly string[],
    onLine: (line: string) => void,
  ) {
    // Readline calls setRawMode around Ctrl-Z.
    const input = Object.assign(new PassThrough(), { setRawMode: (isRaw: boolean) => process.stdin.setRawMode(isRaw) });
    this.editor = createInterface({
      input,
      output,
      terminal: true,
      history: [...history],
      historySize: RECALLED_LINES,
      crlfDelay: Infinity,
    });
    this.editor.on('line', onLine);
  }

  get line(): string {
    return this.editor.line;
  }

  get beforeCursor(): string {
    return this.line.slice(0, this.editor.cursor);
  }

  press(text: string | undefined, key?: Key): void {
    this.editor.write(text ?? '', key);
  }

  replaceLine(line: string): void {
    this.press('', { ctrl: true, name: 'e' });
    this.press('', { ctrl: true, name: 'u' });
    if (line !== '') this.press(line);
  }

  draw(prompt: string): void {
    this.editor.setPrompt(prompt);
    this.editor.prompt(true);
  }

  /** Takes the prompt and the line off the screen while `print` writes. They must then be drawn again. */
  makeRoom(print: () => void): void {
    const { rows } = this.editor.getCursorPos();
    this.output.write(cursorUp(rows) + ERASE_BELOW);
    print();
    // The editor will move up by as many rows before it draws.
    this.output.write('\n'.repeat(rows));
  }

  close(): void {
    this.editor.close();
  }
}
