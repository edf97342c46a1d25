import { DeviceError, isDeviceError } from '../../device/common/errors.js';
import type { Core } from '../../device/target/core.js';
import { list } from '../../interp/values/list.js';
import { text, type Value } from '../../interp/values/value.js';
import { type Match, match, readValues } from './match.js';
import { type Answer, type SessionCall, type Subcommand, Viewed, withView } from './record.js';
import { plainView } from './views.js';

async function runInTurn(core: Core, call: SessionCall, matched: Match<Subcommand>): Promise<Answer> {
  const { needs } = matched.form;
  const { control, target } = core;
  call.signal.throwIfAborted();
  if (needs !== 'nothing') await target.reconnect(call.signal);
  const values = await readValues(matched, core);
  const run = async (): Promise<Answer> => (await matched.form.run({ ...call, core }, values)) ?? undefined;
  if (needs === 'pause') return control.whileHalted(run);
  const mayRun =
    needs === 'link' || (needs === 'memory' && target.profile.reachesMemoryWhileRunning && control.state === 'RUNNING');
  if (mayRun) control.throwIfFailed();
  else if (needs !== 'nothing') await control.requireHalted();
  return run();
}

/** The core is in the middle of an instruction, and stands still only as far as its memory goes. */
async function runInHook(core: Core, call: SessionCall, matched: Match<Subcommand>): Promise<Answer> {
  const { form } = matched;
  if (form.needs !== 'memory' && !form.suitsHooks)
    throw new DeviceError(
      'STATE',
      `on-read and on-write scripts can reach memory, but cannot use "${form.name}"; set a variable there, and act on it later`,
    );
  return (await form.run({ ...call, core }, await readValues(matched, core))) ?? undefined;
}

async function runOn(core: Core, call: SessionCall, matched: Match<Subcommand>): Promise<Answer> {
  const { session, signal } = call;
  try {
    if (session.actions.isHookOf(signal, core.target)) return await runInHook(core, call, matched);
    return await session.performInTurn(core.target, matched.form.name, signal, () => runInTurn(core, call, matched));
  } catch (error) {
    throw isDeviceError(error)
      ? new DeviceError(error.kind, `core ${session.numberOf(core)}: ${error.message}`)
      : error;
  } finally {
    session.unnoticed.delete(core.target);
  }
}

async function runOnAll(call: SessionCall, matched: Match<Subcommand>): Promise<Answer> {
  const results: { number: number; viewed: Viewed }[] = [];
  for (const [number, core] of call.session.cores) {
    const isDone = matched.form.isPerTarget && core !== core.target.cores[0];
    const answer = (isDone ? undefined : await runOn(core, call, matched)) ?? '';
    results.push({ number, viewed: answer instanceof Viewed ? answer : withView(answer, () => plainView(answer)) });
  }
  const section = ({ number, viewed }: (typeof results)[number]): string[] => {
    const shown = viewed.view();
    return shown === '' ? [] : [`core ${number}:${shown.includes('\n') ? '\n' : ' '}${shown}`];
  };
  return withView(list(results.map(({ viewed }) => viewed.value)), () => results.flatMap(section).join('\n'));
}

/** `NAME CORE SUBCOMMAND ...` and `NAME all SUBCOMMAND ...`. */
export async function runOnCores(
  name: string,
  forms: readonly Subcommand[],
  call: SessionCall,
  [which, ...words]: readonly Value[],
): Promise<Answer> {
  if (which === undefined || words.length === 0)
    throw new DeviceError('USAGE', `wrong # args: should be "${name} CORE SUBCOMMAND ?ARG ...?"`);
  call.session.requireTarget();
  const core = text(which) === 'all' ? undefined : call.session.core(text(which));
  const matched = match(forms, words, `${name} ${text(which)} `);
  return core ? runOn(core, call, matched) : runOnAll(call, matched);
}
