import { DeviceError } from '../device/common/errors.js';
import { withReadAhead } from '../device/debug/read-ahead.js';
import { Scope } from '../device/debug/variables/scope.js';
import type { Handlers } from './client.js';
import type { Debuggee } from './debuggee.js';
import { isRefusal } from './errors.js';
import type { Stops } from './stops.js';
import type { Item } from './tree/item.js';
import { expressionItem, showOrNote } from './variables.js';

/** Each is read at every refresh. */
const MAX_CHILDREN = 100;

interface LiveWatchArguments {
  readonly expressions: readonly string[];
  /** The ids of the values whose children are wanted. */
  readonly open?: readonly string[];
}

interface LiveValue {
  readonly id: string;
  readonly name: string;
  readonly value: string;
  readonly type?: string | undefined;
  readonly hasChildren?: boolean | undefined;
  readonly children?: LiveValue[] | undefined;
}

async function read(item: Item, id: string, open: ReadonlySet<string>): Promise<LiveValue> {
  const { value, type, hasChildren } = await showOrNote(item, false);
  const children: LiveValue[] = [];
  for (const child of (open.has(id) && (await item.children?.(0, MAX_CHILDREN))) || [])
    children.push(await read(child, `${id}\n${child.name}`, open));
  return { id, name: item.name, value, type, hasChildren, children };
}

/** Our own request, `liveWatch`: static variables, whether or not the core runs. It halts the core once at most. */
export function liveWatchHandlers(debuggee: Debuggee, stops: Stops): Handlers {
  const core = debuggee.firstCore;
  const readAll = async ({ expressions, open }: LiveWatchArguments): Promise<LiveValue[]> => {
    const values: LiveValue[] = [];
    for (const name of expressions)
      try {
        values.push(await read(await expressionItem(Scope.statics(core), name), name, new Set(open)));
      } catch (error) {
        if (!isRefusal(error)) throw error;
        values.push({ id: name, name, value: `<${error.message}>` });
      }
    return values;
  };
  const sample = async (args: LiveWatchArguments): Promise<{ values: LiveValue[]; halts: boolean }> => {
    const halts = core.control.state === 'RUNNING' && !core.memory.worksWhileRunning && args.expressions.length > 0;
    const reason = halts && core.target.backend.execution?.cannotInterrupt;
    if (reason) throw new DeviceError('UNSUPPORTED', `values are read only at a stop: ${reason}`);
    const take = (): Promise<LiveValue[]> => withReadAhead(core, () => readAll(args));
    return { values: await (halts ? core.control.sample(take) : take()), halts };
  };
  return {
    liveWatch: (args: LiveWatchArguments) => stops.hold(() => debuggee.run(core, 'print', 'link', () => sample(args))),
  };
}
