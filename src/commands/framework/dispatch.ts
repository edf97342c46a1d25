import { DeviceError, isDeviceError } from '../../device/common/errors.js';
import type { Core } from '../../device/target/core.js';
import { list } from '../../interp/values/list.js';
import { text, type Value } from '../../interp/values/value.js';
import { type Match, match, readValues } from './match.js';
import { type Answer, type SessionCall, type Subcommand, Viewed, withView } from './record.js';
import { plainView } from './views.js';

async function runOn(core: Core, call: SessionCall, matched: Match<Subcommand>): Promise<Answer> {
  const { session } = call;
  const { form } = matched;
  return session.run(core, call, {
    name: form.name,
    needs: form.needs,
    suitsHooks: form.suitsHooks,
    restarts: form.restarts,
    prepare: () => readValues(matched, core),
    async run(values) {
      const coreCall = { ...call, core, connection: session.connectionOf(core) };
      try {
        return (await form.run(coreCall, values)) ?? undefined;
      } catch (error) {
        const isWaitOnMock = form.options?.timeout && coreCall.connection.spec.address.kind === 'mock';
        if (!isWaitOnMock || !isDeviceError(error, 'TIMEOUT')) throw error;
        throw (await import('../mock-polls.js')).explainTimeout(coreCall, error);
      }
    },
  });
}

async function runOnAll(call: SessionCall, matched: Match<Subcommand>): Promise<Answer> {
  const results: { number: number; viewed: Viewed }[] = [];
  for (const [number, core] of call.session.cores) {
    const isDone = matched.form.isPerTarget && core.index > 0;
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
