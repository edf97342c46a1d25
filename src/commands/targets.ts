import { DeviceError } from '../device/common/errors.js';
import { parseSpec } from '../device/session/spec.js';
import { list } from '../interp/values/list.js';
import { table } from './framework/layout.js';
import { string } from './framework/params.js';
import { sessionCommand, withView } from './framework/record.js';

export const targetCommands = [
  sessionCommand({
    name: 'connect',
    summary: "Connect to a target, which halts it, and return its cores' numbers",
    args: { spec: string('SPEC') },
    example: 'connect mock',
    run: async ({ session, signal }, { spec }) => list(await session.connect(parseSpec(spec), signal)),
  }),
  sessionCommand({
    name: 'disconnect',
    summary: "Take the breakpoints out of a core's target, and close it",
    args: { core: string('CORE') },
    example: 'disconnect 0',
    run({ session, action, signal }, { core }) {
      if (session.actions.has(action))
        throw new DeviceError(
          'STATE',
          "a breakpoint's action cannot disconnect; set a variable there, and disconnect after the wait",
        );
      return session.disconnect(session.connectionOf(session.core(core)), { signal });
    },
  }),
];

export const listCores = sessionCommand({
  name: 'pmem list',
  summary: "List the cores' numbers. The view adds each one's state and target",
  example: 'pmem list',
  run({ session: { cores } }) {
    const rows = [...cores].map(([number, { control, target }]) => [`${number}`, control.state, target.name]);
    return withView(list([...cores.keys()]), () =>
      rows.length > 0 ? table([['core', 'state', 'target'], ...rows]) : '',
    );
  },
});
