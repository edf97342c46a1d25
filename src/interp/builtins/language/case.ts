import { command, WrongArgs } from '../../runtime/command.js';
import { firstBytes } from '../../values/characters.js';
import { TclError } from '../../values/completion.js';
import { matchesGlob } from '../../values/glob.js';
import { elements, isList } from '../../values/list.js';
import { text, type Value } from '../../values/value.js';
import { leaveBody } from './body.js';
import { withoutYielding } from './coroutines.js';

/** The position of the patterns of the first arm that matches, or else of the last `default`. */
function findArm(subject: string, arms: readonly Value[]): number | undefined {
  let fallback: number | undefined;
  for (let at = 0; at < arms.length; at += 2) {
    if (at + 1 === arms.length) throw new TclError('extra case pattern with no body');
    const written = text(arms[at] as Value);
    const patterns = /[ \t-\r\\]/.test(written) ? elements(written) : [written];
    if (patterns.some((pattern) => matchesGlob(text(pattern), subject))) return at;
    if (written === 'default') fallback = at;
  }
  return fallback;
}

/** The obsolete forerunner of `switch`. */
export const caseCommand = command('case', 'string ?in? ?pattern body ...? ?default body?', function* (interp, args) {
  if (args[1] === undefined) throw new WrongArgs();
  const words = args.slice(text(args[1]) === 'in' ? 2 : 1);
  const arms = words.length === 1 && isList(words[0] as Value) ? elements(words[0] as Value) : words;
  const at = findArm(text(args[0]), arms);
  if (at === undefined) return '';
  const [patterns, body] = arms.slice(at, at + 2) as [Value, Value];
  const context = (line: number): string => `"${firstBytes(text(patterns), 50)}" arm line ${line}`;
  return leaveBody(interp, yield* withoutYielding(interp, interp.eval(body)), body, { context, inlined: 'never' });
});
