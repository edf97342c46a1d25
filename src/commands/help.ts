import { stripVTControlCharacters } from 'node:util';
import { many, optional, string } from './framework/params.js';
import { type Form, type Section, type SessionCall, sessionCommand, withView } from './framework/record.js';

/** `sections` is a function because `help` stands in one of them. */
export function helpCommand(sections: () => readonly Section[]): Form<SessionCall> {
  return sessionCommand({
    name: 'help',
    summary: 'List the commands, or explain a command or a heading of that list',
    args: { topic: optional(many(string('TOPIC')), []) },
    example: 'help bkpt',
    async run({ interp }, { topic }) {
      const { explain, overview } = await import('./help-text.js');
      const shown = topic.length === 0 ? overview(sections()) : explain(sections(), topic, interp);
      return withView(stripVTControlCharacters(shown), () => shown);
    },
  });
}
