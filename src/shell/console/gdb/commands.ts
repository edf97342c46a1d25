import { styled } from '../../../commands/framework/display.js';
import { wrapped } from '../../../commands/framework/layout.js';
import { BARE_WORDS } from '../shorthand.js';
import { BREAKPOINTS } from './breakpoints.js';
import { fullName, type GdbCommand, isSpelledBy, shortestName } from './command.js';
import { INFO } from './info.js';
import { LISTINGS } from './listings.js';
import { RUNNING } from './running.js';
import { STACK } from './stack.js';
import { TARGETS } from './targets.js';
import { VALUES } from './values.js';

const INDENT = '    ';

/** Such as `break [LOC]` and `b`. A short name is left out if it means something else at this console. */
export function spellingsOf({ names, args }: GdbCommand): string[] {
  const [name, ...others] = names;
  const short = others.length === 0 && shortestName(name).length <= 2 ? [shortestName(name)] : [];
  const aliases = [...short, ...others.map(fullName)].filter((alias) => alias !== fullName(name));
  return [[fullName(name), args].filter(Boolean).join(' '), ...aliases];
}

function entry(command: GdbCommand): string {
  const [usage = '', ...aliases] = spellingsOf(command);
  const heading = styled('heading', usage) + (aliases.length > 0 ? styled('quiet', ` (${aliases.join(', ')})`) : '');
  return `${heading}\n${wrapped(`${command.summary.replaceAll('`', '')}.`, INDENT)}`;
}

/** Our own commands keep their own help. */
function commandsOnTopic(topic: string): readonly GdbCommand[] {
  if (topic.toLowerCase() === 'gdb') return GDB_COMMANDS;
  const isOurs = [...BARE_WORDS, 'help', 'start', 'set', 'list', 'file'].includes(topic);
  return isOurs ? [] : GDB_COMMANDS.filter((command) => isSpelledBy(topic, command));
}

const HELP: GdbCommand = {
  names: ['h[elp]'],
  args: 'gdb',
  summary: 'List these commands',
  isForeignToTcl: (rest) => commandsOnTopic(rest).length > 0,
  run: async (call, rest) => commandsOnTopic(rest).map(entry).join('\n') || call.tcl(`help ${rest}`),
};

export const GDB_COMMANDS: readonly GdbCommand[] = [
  ...BREAKPOINTS,
  ...RUNNING,
  ...VALUES,
  ...LISTINGS,
  ...STACK,
  INFO,
  ...TARGETS,
  HELP,
];

export const GDB_NAMES = GDB_COMMANDS.flatMap(({ names }) => names.map(fullName));

export function gdbCommandNamed(word: string): GdbCommand | undefined {
  return GDB_COMMANDS.find((command) => isSpelledBy(word, command));
}
