import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { DeviceError, quote } from '../device/common/errors.js';
import { hex } from '../device/common/words.js';
import { evaluate } from '../device/debug/expression/expression.js';
import { withReadAhead } from '../device/debug/read-ahead.js';
import { Scope } from '../device/debug/variables/scope.js';
import type { Core } from '../device/target/core.js';
import type { Handlers } from './client.js';
import { offerDataBreakpoint } from './data-breakpoints.js';
import type { Debuggee } from './debuggee.js';
import { isRefusal } from './errors.js';
import { Handles } from './handles.js';
import { addressOf } from './memory.js';
import type { Stops } from './stops.js';
import type { Threads } from './threads.js';
import { group, type Item, type Row } from './tree/item.js';
import { peripheralsOf } from './tree/peripherals.js';
import { globalsOf, localsOf, registersOf, staticsOf, valueItem } from './tree/values.js';

/** An item that the editor can open. */
interface Parent {
  readonly core: Core;
  readonly item: Item;
  /** The children that it has been given, by name. */
  readonly given: Map<string, Item>;
}

type Shown = Omit<Dap.Variable, 'name'>;

/** One value that cannot be read must not hide its neighbours. */
export function showOrNote(item: Item, isHex: boolean): Promise<Row> {
  return item.show(isHex).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    return { value: `<${error.message}>` };
  });
}

export async function expressionItem(scope: Scope, source: string): Promise<Item> {
  const variable = await evaluate(scope, source);
  return valueItem(scope, source, async () => variable);
}

/** Scopes, their variables, and C expressions. */
export class Variables {
  private readonly parents = new Handles<Parent>('variable');

  readonly handlers: Handlers = {
    scopes: ({ frameId }: Dap.ScopesArguments) => ({ scopes: this.scopes(frameId) }),
    variables: async (args: Dap.VariablesArguments) => ({ variables: await this.children(args) }),
    setVariable: ({ variablesReference, name, value, format }: Dap.SetVariableArguments) => {
      const parent = this.parents.get(variablesReference);
      return this.assign(parent.core, () => this.child(parent, name), value, format);
    },
    setExpression: ({ expression, value, frameId, format }: Dap.SetExpressionArguments) =>
      this.assign(this.coreOf(frameId), () => this.expression(expression, frameId), value, format),
    dataBreakpointInfo: (args: Dap.DataBreakpointInfoArguments) => this.dataBreakpointInfo(args),
  };

  constructor(
    private readonly debuggee: Debuggee,
    private readonly stops: Stops,
    private readonly threads: Threads,
  ) {
    debuggee.events.on('moved', () => this.parents.clear());
  }

  /** With no frame it sees static variables alone, and the core may be running. */
  evaluate({ expression, frameId, format }: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse['body']> {
    const core = this.coreOf(frameId);
    return this.read(core, async () => {
      const item = await this.expression(expression, frameId);
      const { value, ...rest } = this.shown(core, item, await item.show(format?.hex ?? false));
      return { result: value, ...rest };
    });
  }

  private reach<T>(core: Core, name: string, work: () => Promise<T>): Promise<T> {
    return this.stops.hold(() =>
      this.debuggee.run(core, name, core.memory.worksWhileRunning ? 'memory' : 'pause', work),
    );
  }

  private read<T>(core: Core, work: () => Promise<T>): Promise<T> {
    return this.reach(core, 'print', () => withReadAhead(core, work));
  }

  private coreOf(frameId: number | undefined): Core {
    return frameId === undefined ? this.debuggee.firstCore : this.threads.frame(frameId).thread.core;
  }

  private async expression(source: string, frameId: number | undefined): Promise<Item> {
    const { threads, debuggee } = this;
    return expressionItem(
      frameId === undefined ? Scope.statics(debuggee.firstCore) : await threads.scopeOf(threads.frame(frameId)),
      source,
    );
  }

  private scopes(frameId: number): Dap.Scope[] {
    const frame = this.threads.frame(frameId);
    const { core, task } = frame.thread;
    const { firmware, peripherals, control } = core;
    const scope = (name: string, list: (scope: Scope) => Promise<Item[]> | Item[], hint?: string): Dap.Scope => {
      const item = group(name, async () => list(await this.threads.scopeOf(frame)));
      const variablesReference = this.parents.add({ core, item, given: new Map() });
      // An editor opens by itself whatever is not expensive.
      return { name, presentationHint: hint, variablesReference, expensive: hint !== 'locals' };
    };
    const stop = frame.level === 0 && task === undefined ? control.stop : undefined;
    const inSource = (): Dap.Scope[] => [
      scope('Locals', (each) => localsOf(each, stop), 'locals'),
      scope('Statics', (each) => staticsOf(each)),
      scope('Globals', globalsOf),
    ];
    return [
      ...(firmware?.hasDebugInfo ? inSource() : []),
      scope('Registers', registersOf, 'registers'),
      ...(peripherals ? [scope('Peripherals', (each) => peripheralsOf(each, peripherals))] : []),
    ];
  }

  private shown(core: Core, item: Item, { value, type, expression, address, elements, hasChildren }: Row): Shown {
    return {
      value,
      type,
      evaluateName: expression,
      memoryReference: address === undefined ? undefined : hex(address),
      indexedVariables: elements || undefined,
      variablesReference: hasChildren ? this.parents.add({ core, item, given: new Map() }) : 0,
      presentationHint: item.assign ? undefined : { attributes: ['readOnly'] },
    };
  }

  private children({
    variablesReference,
    filter,
    start = 0,
    count,
    format,
  }: Dap.VariablesArguments): Promise<Dap.Variable[]> {
    const { core, item, given } = this.parents.get(variablesReference);
    return this.read(core, async () => {
      const variables: Dap.Variable[] = [];
      for (const child of (await item.children?.(start, count || Infinity)) ?? []) {
        if (filter && child.name.startsWith('[') !== (filter === 'indexed')) continue;
        given.set(child.name, child);
        variables.push({ name: child.name, ...this.shown(core, child, await showOrNote(child, format?.hex ?? false)) });
      }
      return variables;
    });
  }

  private async child({ item, given }: Parent, name: string): Promise<Item> {
    const child = given.get(name) ?? (await item.children?.(0, Infinity))?.find((each) => each.name === name);
    if (child) return child;
    throw new DeviceError('USAGE', `${item.name} has no ${quote(name)}; check the name`);
  }

  private async assign(
    core: Core,
    find: () => Promise<Item>,
    source: string,
    format?: Dap.ValueFormat,
  ): Promise<Shown> {
    const shown = await this.reach(core, 'assign', async () => {
      const item = await find();
      if (!item.assign) throw new DeviceError('USAGE', `${item.name} has no value of its own; set one of its parts`);
      await item.assign(source);
      return this.shown(core, item, await showOrNote(item, format?.hex ?? false));
    });
    await this.stops.afterChange();
    return shown;
  }

  private dataBreakpointInfo(args: Dap.DataBreakpointInfoArguments): Promise<Dap.DataBreakpointInfoResponse['body']> {
    const { variablesReference, name, frameId, asAddress, bytes = 4 } = args;
    const parent = variablesReference ? this.parents.get(variablesReference) : undefined;
    const core = parent?.core ?? this.coreOf(frameId);
    return this.read(core, async () => {
      if (asAddress) return offerDataBreakpoint(core, { address: addressOf(name), size: bytes });
      const item = await (parent ? this.child(parent, name) : this.expression(name, frameId));
      return offerDataBreakpoint(core, await item.data?.());
    });
  }
}
