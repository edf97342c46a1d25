import { breakpointName, type Request } from './request.js';

/** The breakpoints and watchpoints that are in the target, as its stub's replies tell. */
export class BreakpointSet {
  /** Their names, by the fields of their packets. */
  private readonly inserted = new Map<string, string>();
  private cached: readonly string[] | undefined;

  get names(): readonly string[] {
    this.cached ??= [...new Set(this.inserted.values())];
    return this.cached;
  }

  update(request: Request, reply: string | undefined): void {
    if (request.kind === 'remove') this.inserted.delete(request.text.slice(1));
    else if (request.kind === 'insert' && reply === 'OK')
      this.inserted.set(request.text.slice(1), breakpointName(request));
    else return;
    this.cached = undefined;
  }
}
