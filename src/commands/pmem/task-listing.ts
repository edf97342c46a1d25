import { plural, printable } from '../../device/common/errors.js';
import { hex } from '../../device/common/words.js';
import { type Task, Tasks } from '../../device/debug/rtos/tasks.js';
import { dict } from '../../interp/values/dict.js';
import { list } from '../../interp/values/list.js';
import { normalize } from '../../interp/values/numbers.js';
import type { Value } from '../../interp/values/value.js';
import { styled } from '../framework/display.js';
import { table } from '../framework/layout.js';
import { type CoreCall, type Viewed, withView } from '../framework/record.js';

/** Memory that was never set up has something wrong in every list. */
const MAX_WARNINGS = 5;

function objectOf({ wait }: Task): string | undefined {
  return wait?.name ?? (wait?.object === undefined ? undefined : hex(wait.object));
}

function dictOf(task: Task): Value {
  const { wait, stack, damage } = task;
  const facts: Record<string, Value | undefined> = {
    id: hex(task.id),
    name: task.name,
    state: task.state,
    priority: task.priority,
    wait: wait?.kind,
    waits_on: objectOf(task),
    held_by: task.heldBy,
    timeout: wait?.ticks === undefined ? undefined : normalize(wait.ticks),
    stack_size: stack?.size,
    stack_free: stack?.leastFree,
    stack_free_now: stack?.freeNow,
    deadlock: task.deadlock && 1,
    overflow: stack?.hasOverflowed ? 1 : undefined,
    damage: damage.length > 0 ? list([...damage]) : undefined,
  };
  return dict(
    Object.fromEntries(Object.entries(facts).filter((fact): fact is [string, Value] => fact[1] !== undefined)),
  );
}

function describeWait(task: Task): string {
  const { wait, heldBy } = task;
  if (!wait) return '';
  const holder = heldBy !== undefined && wait.holder !== wait.object && `held by ${heldBy}`;
  const ticks = wait.ticks !== undefined && `${plural(Number(wait.ticks), 'tick')} left`;
  return printable([`${wait.kind} ${objectOf(task) ?? ''}`.trim(), holder, ticks].filter(Boolean).join(', '));
}

function describeStack({ stack }: Task): string {
  const { size, leastFree, freeNow, hasOverflowed } = stack ?? {};
  const free = leastFree ?? freeNow;
  if (free === undefined) return size === undefined ? '' : `? of ${size}`;
  const text = `${free}${size === undefined ? '' : ` of ${size}`}${leastFree === undefined ? ' now' : ''}`;
  return hasOverflowed ? styled('bad', text) : text;
}

function findings(tasks: readonly Task[]): string[] {
  const reported = new Set<string>();
  return tasks.flatMap(({ label, deadlock, stack, damage }) => {
    const cycle = reported.has(label) ? undefined : deadlock;
    for (const each of cycle ?? []) reported.add(each);
    return [
      cycle ? `deadlock: ${label} waits for ${cycle.slice(1).join(', which waits for ')}` : [],
      stack?.hasOverflowed ? `overflow: ${label} has run out of stack` : [],
      damage.length > 0 ? `corrupt: ${label}: ${damage.join(', and ')}` : [],
    ].flat();
  });
}

function describeTasks(tasks: readonly Task[], selected: bigint | undefined): string {
  const rows = tasks.map((task) => [
    `${(selected === undefined ? task.state === 'running' : task.id === selected) ? '*' : ' '} ${hex(task.id)}`,
    printable(task.name),
    task.state,
    `${task.priority}`,
    describeStack(task),
    describeWait(task),
  ]);
  return [
    table([['  id', 'name', 'state', 'priority', 'stack free', 'waits on'], ...rows]),
    ...findings(tasks).map((line) => styled('bad', printable(line))),
  ].join('\n');
}

export async function listTasks({ core, signal }: CoreCall): Promise<Viewed> {
  const tasks = await Tasks.of(core, signal);
  const { tasks: records, problems } = await tasks.survey();
  const all = await tasks.describe(records);
  // As warnings, so that a script's log has them too.
  const shown =
    problems.length > MAX_WARNINGS
      ? [...problems.slice(0, MAX_WARNINGS - 1), `and ${problems.length - MAX_WARNINGS + 1} more such faults`]
      : problems;
  for (const problem of shown) core.target.warn(`the list of tasks may be incomplete: ${problem}`);
  const selected = core.control.selection.task?.id;
  return withView(list(all.map(dictOf)), () => (all.length > 0 ? describeTasks(all, selected) : 'no tasks'));
}

export async function selectTask({ core, signal }: CoreCall, nameOrId: string | undefined): Promise<Viewed> {
  const tasks = await Tasks.of(core, signal);
  const record = await (nameOrId === undefined ? tasks.selected() : tasks.find(nameOrId));
  const [task] = (await tasks.describe([record])) as [Task];
  if (nameOrId !== undefined) await tasks.select(record);
  return withView(dictOf(task), () => describeTasks([task], task.id));
}
