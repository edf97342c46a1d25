import { choose } from '../values/choice.js';
import { text, type Value } from '../values/value.js';
import { type Builtin, command, WrongArgs } from './command.js';
import { type Eval, isEval, type Result } from './fiber.js';

function* translating(evaluation: Eval, translate: (thrown: unknown) => unknown): Eval {
  try {
    return yield* evaluation;
  } catch (thrown) {
    throw translate(thrown);
  }
}

/** Runs a subcommand of the command called as `name`. A usage error shows both words. */
export function runPart(part: Pick<Builtin, 'name' | 'usage'>, name: Value, run: () => Result): Result {
  const translate = (thrown: unknown): unknown =>
    thrown instanceof WrongArgs && !thrown.words
      ? new WrongArgs(thrown.usage ?? part.usage, [name, part.name])
      : thrown;
  try {
    const result = run();
    return isEval(result) ? translating(result, translate) : result;
  } catch (thrown) {
    throw translate(thrown);
  }
}

/** The order in which `namespace ensemble configure` shows the parts of most built-in ensembles. */
export function byName(left: Pick<Builtin, 'name'>, right: Pick<Builtin, 'name'>): number {
  return left.name < right.name ? -1 : 1;
}

/** The part that `word` names, or is a unique prefix of. */
export function choosePart<Part extends { readonly name: string }>(
  word: Value,
  parts: readonly Part[],
  noun?: string,
): Part {
  const named = (wanted: string): Part | undefined => parts.find(({ name }) => name === wanted);
  const names = (): string[] => parts.map(({ name }) => name);
  return named(text(word)) ?? (named(choose(word, names(), noun)) as Part);
}

/** A command with subcommands that is not an ensemble in tclsh, such as `package`: its errors speak of options. */
export function withSubcommands(name: string, noun: string, parts: readonly Builtin[]): Builtin {
  return command(name, `${noun} ?arg ...?`, (interp, args, calledAs) => {
    const part = choosePart(args[0] as Value, parts);
    return runPart(part, calledAs, () => part.run(interp, args.slice(1), calledAs));
  });
}
