import { DeviceError, printable, quote } from '../device/common/errors.js';
import { didYouMean } from '../device/common/suggest.js';
import type { Interp } from '../interp/interp.js';
import { styled } from './framework/display.js';
import { wrapped } from './framework/layout.js';
import { type Section, type Signature, usageOf } from './framework/record.js';

const INDENT = '    ';
const CONSOLE_NOTE =
  'At the console, "pmem CORE" and "cmd" may be left out, and a unique prefix will do: "stp 3", "bk add main". ' +
  'GDB\'s everyday commands work there too: see "help gdb". ' +
  'Tab completes, Ctrl-R searches the history, Ctrl-C cancels or halts, and Ctrl-D leaves. Everything else is Tcl 8.6.';

function namesIn({ forms }: Section): string[] {
  return [...new Set(forms.map(({ name }) => name))];
}

/** The words that `help` knows. */
export function topicsOf(sections: readonly Section[]): string[] {
  return [...new Set(sections.flatMap(namesIn).flatMap((name) => name.split(' ')))];
}

export function overview(sections: readonly Section[]): string {
  const listed = sections.map((section) => {
    const lead = section.prefix && styled('quiet', ` (${section.prefix}...)`);
    return `${styled('heading', section.heading)}${lead}\n${wrapped(namesIn(section).join(', '), INDENT)}`;
  });
  return [
    ...listed,
    '',
    wrapped(CONSOLE_NOTE),
    wrapped('For more, give a command or a heading: "help bkpt", "help memory".'),
  ].join('\n');
}

function entry(prefix: string, form: Signature): string {
  const usage = styled('heading', prefix + usageOf(form));
  return `${usage}\n${wrapped(`${form.summary.replaceAll('`', '')}.`, INDENT)}\n${INDENT}Example: ${form.example}`;
}

function entriesWhere(sections: readonly Section[], fits: (section: Section, form: Signature) => boolean): string {
  return sections
    .flatMap((section) =>
      section.forms.filter((form) => fits(section, form)).map((form) => entry(section.prefix, form)),
    )
    .join('\n');
}

function holds(words: string, part: string): boolean {
  return ` ${words.toLowerCase()} `.includes(` ${part.toLowerCase()} `);
}

export function explain(sections: readonly Section[], words: readonly string[], interp: Interp): string {
  const topic = words.join(' ').replace(/^pmem (\d+ |all |CORE )?|^mock (\d+|all|CORE) /, '');
  if (topic === 'pmem') return overview(sections);
  const found =
    entriesWhere(sections, ({ prefix }, { name }) => holds(name, topic) || prefix.startsWith(`${topic} `)) ||
    entriesWhere(sections, ({ heading }) => holds(heading, topic));
  if (found) return found;
  const behaviour = interp.global.findCommand(topic)?.behaviour;
  if (behaviour)
    return `${styled('heading', printable(`${topic} ${behaviour.usage ?? '...'}`.trim()))}\n${INDENT}A command of Tcl's, or a proc.`;
  const advice = didYouMean(topic, topicsOf(sections), 'see "help" for the topics');
  throw new DeviceError('USAGE', `no help on ${quote(topic)}; ${advice}`);
}
