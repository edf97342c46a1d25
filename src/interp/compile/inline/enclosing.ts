import { beginWith, finishWith, WITH_BODY } from '../../builtins/collections/dict-bindings.js';
import type { BodyKind } from '../../builtins/language/body.js';
import { pieceOf } from '../../builtins/language/subst.js';
import { finishCleanup, finishTry, parseClauses, partsBefore } from '../../builtins/language/try.js';
import type { PrecedingBodies } from '../../runtime/activation.js';
import { isValue } from '../../runtime/fiber.js';
import { parseTemplate, type Template } from '../../syntax/template.js';
import { BREAK, Code } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';
import type { Operand } from '../translate/builder.js';
import { arrayOf, type Inliner, literalOf, type Translator } from '../translate/translator.js';
import { body, isScript, literalsOf, outcomeOf, unlessMalformed } from './operands.js';

// Commands that clean up however their body ends. Only the body is inlined: the command's own code does the rest.

/** The command itself adds to an error's trace. */
const UNMARKED: BodyKind = { inlined: 'never' };

function bodyOutcome(translator: Translator, mark: number, script: Value, preceding: PrecedingBodies): string {
  return outcomeOf(translator, mark, (onAny) => body(translator, script, UNMARKED, { onAny, preceding }));
}

export const inlineTry: Inliner = (translator, call) => {
  const [script, ...words] = literalsOf(call.args) ?? [];
  const clauses = unlessMalformed(() => parseClauses(words));
  if (!clauses || !isScript(script) || !isScript(clauses.cleanup ?? '')) return undefined;
  const { handlers, cleanup } = clauses;
  const { mark } = call;
  return translator.unlessRedefined(call, translator.arguments(call.args), () =>
    translator.choice(mark, (give) => {
      const outcome = bodyOutcome(translator, mark, script, partsBefore(clauses, script, 0));
      const leading = ['i', translator.constant(clauses), translator.constant(script)];
      const handlesOk = handlers.some(({ code }) => code === Code.ok);
      translator.when(handlesOk ? 'true' : `!${translator.apply(isValue, outcome)}`, () => {
        const finish = translator.apply(finishTry, ...leading, outcome);
        give(translator.awaited(mark, undefined, finish));
      });
      if (cleanup === undefined) return;
      const ending = bodyOutcome(translator, mark + 1, cleanup, partsBefore(clauses, script));
      const finish = translator.apply(finishCleanup, ...leading, outcome, ending);
      translator.awaited(mark, undefined, finish);
    }),
  );
};

export const inlineDictWith: Inliner = (translator, call) => {
  const script = literalOf(call.args.at(-1));
  if (call.args.length < 2 || !isScript(script)) return undefined;
  const args = translator.arguments(call.args);
  return translator.unlessRedefined(call, args, () => {
    const leading = ['f', `${args[0]?.code}`, arrayOf(args.slice(1, -1))];
    const begin = translator.apply(beginWith, ...leading);
    const opened = translator.awaited(translator.live, undefined, begin);
    const outcome = outcomeOf(translator, translator.live, (onAny) => body(translator, script, WITH_BODY, { onAny }));
    const finish = translator.apply(finishWith, ...leading, opened.code, outcome);
    return translator.awaited(call.mark, undefined, finish);
  });
};

export function templateOf(source: Value): Template | undefined {
  const template = unlessMalformed(() => parseTemplate(text(source), []));
  return template?.failure === undefined ? template : undefined;
}

/** What `subst` gives, in the temporary `mark`. */
export function substitution(translator: Translator, mark: number, source: Value, { parts }: Template): Operand {
  return translator.choice(mark, (give) => {
    const filled = translator.assign(mark, "''");
    for (const part of parts) {
      let piece = part.kind === 'literal' ? translator.constant(text(part.value)) : undefined;
      if (piece === undefined) {
        const outcome = outcomeOf(translator, mark + 1, (onAny) =>
          translator.within({ source, kind: 'expression', onAny }, () => translator.argument(part)),
        );
        translator.emit(`${outcome}=${translator.apply(pieceOf, outcome)};`);
        translator.when(`${outcome}===${translator.constant(BREAK)}`, () => give(filled));
        piece = translator.awaited(mark + 1, `typeof ${outcome}==='string'?${outcome}:undefined`, outcome).code;
      }
      translator.assign(mark, translator.fallible(`${filled.code}+${piece}`));
    }
  });
}

export const inlineSubst: Inliner = (translator, call) => {
  const [source, excess] = literalsOf(call.args) ?? [];
  const template = source === undefined || excess !== undefined ? undefined : templateOf(source);
  if (source === undefined || !template) return undefined;
  return translator.unlessRedefined(call, translator.arguments(call.args), () =>
    substitution(translator, call.mark, source, template),
  );
};
