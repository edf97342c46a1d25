import type { Readable, Writable } from 'node:stream';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { Interrupted } from '../interp/values/completion.js';
import { explain } from './errors.js';

/** By the request's name. Each returns the body of its response, or throws. `signal` aborts if the editor cancels it. */
export type Handlers = Readonly<Record<string, (args: never, signal: AbortSignal) => unknown>>;

type Serve = (command: string, args: never, signal: AbortSignal) => Promise<unknown>;
export type OutputCategory = 'console' | 'important' | 'stdout' | 'stderr';

/** The editor, at the other end of the protocol. */
export class Client extends DebugSession {
  /** What it said of itself in `initialize`. */
  features: Partial<Dap.InitializeRequestArguments> = {};
  private serve: Serve | undefined;
  private onClosed: (() => void) | undefined;
  private readonly pending = new Map<number, AbortController>();

  /** Resolves once the editor has gone. */
  listen(input: Readable, output: Writable, serve: Serve): Promise<void> {
    this.serve = serve;
    return new Promise((resolve) => {
      this.onClosed = resolve;
      input.on('end', resolve);
      this.start(input, output);
    });
  }

  /** The library's own would exit at once, and leave our breakpoints in the target. */
  override shutdown(): void {
    this.onClosed?.();
  }

  /** The number of a file's first line, as the editor counts. */
  get firstLine(): number {
    return this.features.linesStartAt1 === false ? 0 : 1;
  }

  get firstColumn(): number {
    return this.features.columnsStartAt1 === false ? 0 : 1;
  }

  toPath(given: string): string {
    return given.startsWith('file://') ? fileURLToPath(given) : given;
  }

  fromPath(path: string): string {
    return this.features.pathFormat === 'uri' ? pathToFileURL(path).href : path;
  }

  notify(event: string, body?: object): void {
    this.sendEvent(new Event(event, body));
  }

  print(category: OutputCategory, output: string): void {
    if (output !== '') this.notify('output', { category, output });
  }

  cancel(requestId: number | undefined): void {
    this.pending.get(requestId ?? -1)?.abort(new Interrupted());
  }

  protected override dispatchRequest(request: Dap.Request): void {
    void this.answer(request);
  }

  private async answer(request: Dap.Request): Promise<void> {
    const response: Dap.Response = new Response(request);
    const cancelled = new AbortController();
    this.pending.set(request.seq, cancelled);
    try {
      response.body = await this.serve?.(request.command, (request.arguments ?? {}) as never, cancelled.signal);
    } catch (error) {
      response.success = false;
      // With a structured error as well, VS Code would show the message twice.
      response.message = cancelled.signal.aborted ? 'cancelled' : explain(error);
    }
    this.pending.delete(request.seq);
    this.sendResponse(response);
  }
}
