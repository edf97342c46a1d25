import fc from 'fast-check';
import { expect } from 'vitest';
import { Expression } from '../../src/device/debug/expression/expression.js';
import { Scope } from '../../src/device/debug/variables/scope.js';

const INTEGER_TYPES = [
  ...['char', 'signed char', 'unsigned char', 'short', 'unsigned short', 'int', 'unsigned', 'long', 'unsigned long'],
  ...['long long', 'unsigned long long', 'uint8_t', 'int16_t', 'uint32_t', 'int64_t'],
];
const VARIABLES = [
  ...'i8 u8 i16 u16 i32 u32 i64 u64 plain natural letter flag state *cursor cursor[-2] port.CR port.DATA[1]'.split(' '),
  ...['nodes[1].weight', 'nodes->next->as.whole', '(*nodes[2].next).tag', '((struct node *)untyped)->as.halves[1]'],
  ...['(cursor - table)', '(&nodes[2] - nodes)', '(unsigned)sizeof(struct node)', '(int)sizeof nodes', 'greeting[1]'],
];
const LITERALS = [
  ...'0 1 2 7 100 255 32767 32768 65535 0x7fff 0x8000 0xffff 0x7fffffff 0x80000000 0xffffffff 017 0b101'.split(' '),
  ...['1u', '40000u', '3L', '5UL', '9LL', '0xffffffffffffffffULL', '4294967296', "+'A'", "+'\\n'", "+'\\x7f'"],
];
/** GDB gives these another type than C does. */
const ONLY_C = [
  'nodes[0].small',
  'nodes[0].trim',
  'nodes[2].small',
  'BUSY',
  'FAILED',
  "'\\377'",
  '2147483648',
  'sizeof(long)',
];
const OPERATORS = '+ - * & | ^ < > <= >= == != && ||'.split(' ');

/**
 * Expressions over test/firmware/expressions/values.c whose value C defines, given `-fwrapv`. Parentheses are left out
 * at random, so that precedence counts too. With `forGdb`, those that GDB is known to get wrong are left out.
 */
export function randomExpressions(count, seed, { forGdb }) {
  const joined = (...parts) =>
    fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));
  const among = (items) => fc.constantFrom(...items);
  const deeper = (...choices) =>
    fc.oneof({ maxDepth: 4, depthSize: 'medium', depthIdentifier: 'expression' }, ...choices);
  const { integer, float } = fc.letrec((tie) => {
    const [sum, operand, real] = [tie('integer'), tie('operand'), tie('float')];
    const type = among(INTEGER_TYPES);
    return {
      operand: deeper(
        among([...VARIABLES, ...VARIABLES, ...LITERALS, ...(forGdb ? [] : [...ONLY_C, ...ONLY_C])]),
        joined('(', sum, ')'),
        joined('(', sum, ')'),
        joined(among(['- ', '~', '!', '+ ']), operand),
        joined('(', type, ')', operand),
        joined(among(['table[', 'grid[1][', '(cursor + 1)[']), '(', sum, ') & 3]'),
        joined('*(table + (', operand, ' & 7))'),
        joined('(', operand, among([' << ', ' >> ']), '(', operand, ' & 15))'),
        joined('(', real, among([' < ', ' >= ', ' != ']), real, ')'),
        joined('(long)(', among(['single', 'wide']), ' * ', among(['i8', '2.5', '1e3f', 'table[2]']), ')'),
        // GDB gives the chosen arm as it is, where C converts it to the type that both have in common.
        forGdb
          ? type.chain((name) => joined('(', operand, ` ? (${name})`, operand, ` + 0 : (${name})`, operand, ' + 0)'))
          : joined('(', sum, ' ? ', sum, ' : ', operand, ')'),
      ),
      integer: deeper(
        operand,
        joined(operand, among(OPERATORS.map((sign) => ` ${sign} `)), sum),
        joined(sum, among(OPERATORS.map((sign) => ` ${sign} `)), sum),
        joined(operand, among([' / ', ' % ']), '(', operand, ' & ~1 | 2)'),
      ),
      float: deeper(
        among(['single', 'wide', '0.5', '1e-3', '2.5f', '.25', '3.']),
        joined('(', real, among([' + ', ' - ', ' * ']), real, ')'),
        joined('(', real, among([' + ', ' * ']), among(['i8', 'u16', 'plain', 'table[1]']), ')'),
        joined('(', real, ' / ', among(['single', 'wide', '3', 'i16']), ')'),
        joined(among(['(float)', '(double)', '- ']), real),
      ),
    };
  });
  const any = fc.oneof({ arbitrary: integer, weight: 7 }, { arbitrary: float, weight: 1 });
  const distinct = new Set(
    fc.sample(fc.noBias(any), { seed, numRuns: count * 4 }).filter(({ length }) => length < 600),
  );
  return [...distinct].slice(0, count);
}

/** Each as `KIND SIZE VALUE`, after the expression. */
export async function evaluated(core, expressions) {
  const scope = await Scope.of(core, undefined);
  const lines = [];
  for (const source of expressions) {
    const value = await new Expression(source).evaluate(scope);
    lines.push(`${source}: ${value.type.number.kind} ${value.type.size} ${await value.number()}`);
  }
  return lines;
}

/** The shortest few pairs that differ. */
export function differing(lines, expected) {
  expect(lines.length).toBe(expected.length);
  const wrong = lines.flatMap((line, at) => (line === expected[at] ? [] : [[line, expected[at]]]));
  return wrong.sort(([a], [b]) => a.length - b.length).slice(0, 8);
}
