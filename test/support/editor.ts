import { join } from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { onTestFinished, vi } from 'vitest';
import { startPmemsh } from './cli.js';
import { ROOT } from './folders.js';
import { SENSOR } from './m0.js';

export const sensorFile = (name) => join(ROOT, 'examples/sensor', name);
export const ON_MOCK = { target: 'mock:m0', ...SENSOR };

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 });

/** What VS Code does, for the length of a test, on `pmemsh --dap`. */
export class Editor extends DebugClient {
  events = [];
  /** How many of the events `next` has passed. */
  seen = 0;

  constructor({ flags = [], ...options } = {}) {
    super('node', '', 'pmemsh');
    this.adapter = startPmemsh(['--dap', ...flags], options);
    const { stdout, stdin } = this.adapter.child;
    // The client counts bytes, and the helper has made them text.
    this.connect({ on: (name, listener) => stdout.on(name, (text) => listener(Buffer.from(text))) }, stdin);
    onTestFinished(async () => {
      stdin.end();
      await this.adapter.ended;
    });
  }

  emit(name, event) {
    this.events.push(event);
    return super.emit(name, event);
  }

  async ask(command, args = {}) {
    return (await this.send(command, args)).body;
  }

  /** The body of the next such event that has not been looked at. */
  next(name) {
    return eventually(() => {
      const at = this.events.findIndex(({ event }, index) => index >= this.seen && event === name);
      if (at < 0) throw new Error(`no ${name} among ${JSON.stringify(this.events.slice(-8))}`);
      this.seen = at + 1;
      return this.events[at].body ?? {};
    });
  }

  all(name) {
    return this.events.filter(({ event }) => event === name).map(({ body }) => body);
  }

  output(category = undefined) {
    return this.all('output')
      .filter((each) => !category || each.category === category)
      .map(({ output }) => output)
      .join('');
  }

  prints(text) {
    return eventually(() => {
      if (!this.output().includes(text)) throw new Error(`no ${text} in ${this.output()}`);
    });
  }

  /** Up to the point where breakpoints can be set. */
  async open(args, request = 'launch') {
    const features = { supportsProgressReporting: true, supportsInvalidatedEvent: true };
    this.capabilities = await this.ask('initialize', { adapterID: 'pmemsh', pathFormat: 'path', ...features });
    await this.ask(request, args);
    await this.next('initialized');
    await this.ask('setExceptionBreakpoints', { filters: ['fault'] });
    return this;
  }

  /** Sends a request that moves the core. Returns the stop, with `at` as `function:line`. */
  async move(command, args = {}) {
    this.seen = this.events.length;
    await this.ask(command, { threadId: 1, ...args });
    return this.stop();
  }

  async stop() {
    const stop = await this.next('stopped');
    const [frame] = await this.frames(stop.threadId);
    this.frameId = frame.id;
    return { ...stop, at: `${frame.name}:${frame.line}`, pc: frame.instructionPointerReference };
  }

  async frames(threadId = 1) {
    return (await this.ask('stackTrace', { threadId })).stackFrames;
  }

  async breakAt(path, ...breakpoints) {
    return (await this.ask('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }

  async value(expression, frameId = this.frameId) {
    return (await this.ask('evaluate', { expression, frameId, context: 'watch' })).result;
  }

  async type(expression, frameId = undefined) {
    return (await this.ask('evaluate', { expression, frameId, context: 'repl' })).result;
  }

  async children({ variablesReference }, args = {}) {
    return (await this.ask('variables', { variablesReference, ...args })).variables;
  }

  /** Opens a scope of the top frame, and then each of the names below it. */
  async find(scope, ...names) {
    let found = (await this.ask('scopes', { frameId: this.frameId })).scopes.find(({ name }) => name === scope);
    for (const wanted of names) found = (await this.children(found)).find(({ name }) => name === wanted);
    return found;
  }

  async values(...path) {
    return Object.fromEntries((await this.children(await this.find(...path))).map(({ name, value }) => [name, value]));
  }

  async set(path, name, value) {
    const { variablesReference } = await this.find(...path);
    return (await this.ask('setVariable', { variablesReference, name, value })).value;
  }
}

/** An editor at its first stop, which is `first`. */
export async function launched(args = ON_MOCK, request = 'launch', options = {}) {
  const editor = await new Editor(options).open(args, request);
  editor.first = await editor.move('configurationDone');
  return editor;
}
