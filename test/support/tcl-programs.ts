import fc from 'fast-check';

// Generated Tcl programs that always end. They call these commands of whoever runs them:
//   note ?WORD ...?   records its words
//   more              gives 1 so many times, and then 0
//   cut VALUE         gives the value, or the start of it, so that values cannot keep doubling
//   pause VALUE       gives the value after a wait

/** Fills in a template with a generated value for each of its placeholders. */
export function tcl(strings, ...parts) {
  return fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));
}

export const oneOf = (words) => fc.constantFrom(...words.split(' '));
export const mostly = (usual, ...others) => fc.oneof({ arbitrary: usual, weight: 3 * others.length }, ...others);
const joinedBy = (separator) => (part, minLength, maxLength) =>
  fc.array(part, { minLength, maxLength }).map((all) => all.join(separator));
export const spaced = joinedBy(' ');
export const lines = joinedBy('\n');

const integer = mostly(
  fc.integer({ min: -3, max: 9 }).map(String),
  oneOf('31 32 255 256 0xff 0x7fffffff 0xffffffff 4294967296 -2147483648 9007199254740991 -9007199254740991 0x10 007'),
);
const literal = mostly(integer, oneOf('1.5 -0.0 1e3 abc true end {} {1\t2\t3\t4} {k\t1} \\{ 18446744073709551616'));
const scalar = mostly(oneOf('a b c'), oneOf('l d u ::g ::n::v n::v arr arr(1) e(k)'));
const BINARY = oneOf('+ - + - * / % & & | ^ >> < <= == != > >= eq ne in && ||');
const INLINED = oneOf('set incr if expr lappend llength return break foreach catch try list string tcl::mathfunc::abs');

function grammar(callees) {
  const { command } = fc.letrec((tie) => {
    const [word, expr, script, command] = ['word', 'expr', 'script', 'command'].map(tie);
    const nested = (maxDepth, depthIdentifier, ...choices) => fc.oneof({ maxDepth, depthIdentifier }, ...choices);
    const name = mostly(scalar, tcl`arr(${oneOf('$a $b k$c,$a')})`);
    const read = name.map((each) => `$${each}`);
    const listName = mostly(fc.constant('l'), name);
    const dictName = mostly(fc.constant('d'), name);
    const index = mostly(oneOf('0 1 2 -1 end $a'), word);
    const exit = oneOf('break continue return');
    const simple = fc.oneof(
      tcl`set ${name} ${word}`,
      tcl`set ${name} [expr {${expr}}]`,
      tcl`note ${word} [expr {${expr}}]`,
      tcl`${oneOf('set incr unset info\texists')} ${name}`,
      tcl`${oneOf('incr append lappend')} ${name} ${spaced(word, 1, 2)}`,
      tcl`lset ${listName} ${spaced(index, 1, 2)} ${word}`,
      tcl`dict ${oneOf('set incr')} ${dictName} ${spaced(word, 1, 3)}`,
      tcl`${oneOf('lindex string\tindex string\trange dict\tget dict\texists')} $${listName} ${spaced(index, 1, 2)}`,
      tcl`${oneOf('list llength string\tlength string\tequal dict\tget error')} ${spaced(word, 1, 2)}`,
      tcl`lassign ${word} ${spaced(scalar, 1, 3)}`,
      tcl`${oneOf(callees)} ${mostly(word, tcl`{*}${word}`)}`,
      tcl`if {${expr}} ${exit}`,
    );
    const meddling = fc.oneof(
      tcl`return ${oneOf('-level\t1 -code\tbreak -code\terror -level\t2 -extra\t1 -level\t0')} ${word}`,
      tcl`${oneOf('return tailcall\tlist pause yield')} ${word}`,
      tcl`upvar ${oneOf('0 1 #0')} ${name} ${oneOf('u e b')}`,
      tcl`${oneOf('global variable')} ${oneOf('u e g v a')}`,
      tcl`trace add variable ${scalar} ${oneOf('read write unset')} ${oneOf('note pause error {set\tb\t4;list}')}`,
      tcl`trace add execution ${INLINED} ${oneOf('enter leave')} note`,
      tcl`proc ${INLINED} args {note replaced $args; pause 2}`,
      tcl`rename ${oneOf('incr expr lappend llength break foreach catch try subst tcl::mathfunc::abs')} {}`,
      tcl`note [info level] [info level 0] [info locals] [info frame] [info frame ${oneOf('0 -1')}]`,
      oneOf('exit-early namespace\tdelete\t::n array\tunset\tarr if\t{1+}\t{} if\t1\t{set\t"}'),
    );
    const compound = fc.oneof(
      tcl`if {${expr}} {${script}}`,
      tcl`if {${expr}} {${script}} elseif {${expr}} then {${script}} else {${script}}`,
      tcl`while {[more] && (${expr})} {${script}}`,
      tcl`for {set c 0} {$c < 4 && [more]} {incr c; ${mostly(fc.constant(''), command)}} {${script}}`,
      tcl`${oneOf('foreach lmap')} {${spaced(scalar, 1, 2)}} ${mostly(oneOf('{1\t2\t3\t4\t5} $l'), word)} {${script}}`,
      tcl`note [lmap a {1 2 3 4} b ${word} {${script}}]`,
      tcl`dict for {a ${scalar}} ${mostly(fc.constant('$d'), word)} {${script}}`,
      tcl`switch ${oneOf('-- -glob\t-- -regexp -nocase')} ${word} {1 - 2 {${script}}\n a* {${script}} default {${script}}}`,
      tcl`note [catch {${script}} ${scalar}]`,
      tcl`note [catch {${script}} result options] $result $options`,
      tcl`try {${script}} on error message {note $message} finally {${script}}`,
      tcl`note [try {${script}} ${oneOf('finally on\tok\t{} on\tbreak\t{} trap\tTCL\ta')} {${script}}]`,
      tcl`note [dict with ${dictName} {${script}}]`,
      tcl`note [subst {a${read}[${script}]b}]`,
      tcl`note [subst [set template {a${read}[${script}]b}]]`,
      tcl`${oneOf('eval uplevel\t1 namespace\teval\t::n')} {${script}}`,
    );
    return {
      word: nested(3, 'word', fc.oneof(literal, read), read, tcl`[cut [${command}]]`, tcl`[cut "${read} ${read}"]`),
      expr: nested(
        3,
        'expr',
        fc.oneof(integer, read, read, oneOf('1.5 "a" "07" true')),
        tcl`(${expr} ${BINARY} ${expr})`,
        tcl`(${expr} ${oneOf('* << + -')} ${oneOf('1 5 31 33')} ${oneOf('&\t0xffffffff &\t255 %\t65536 %\t7')})`,
        tcl`${oneOf('- + ~ ! abs int double')}(${expr})`,
        tcl`(${expr} ? ${expr} : ${oneOf('min max')}(${expr}, ${expr}))`,
        tcl`[cut [${command}]]`,
      ),
      command: nested(
        3,
        'command',
        oneOf('incr\ta note\t$b'),
        { arbitrary: simple, weight: 8 },
        { arbitrary: meddling, weight: 2 },
        { arbitrary: compound, weight: 5 },
      ),
      script: lines(fc.oneof(command, tcl`note [${command}]`, tcl`catch {${command}}`), 0, 3),
    };
  });
  // Most commands are caught, or few programs would get past their first lines.
  const caught = tcl`note [catch {${command}} result] $result $::errorInfo $::errorCode`;
  return tcl`${lines(caught, 5, 7)}\n${command}`;
}

const LOCALS = 'set b 2; set c 3; set l {1 {2 3} 4}; set d {k 1 0 {1 2} 1 3 2 4}; array set arr {1 5 2 6}';

/** Scripts to run in turn in one interpreter. */
export const tclProgram = fc
  .record({ leaf: grammar('note'), middle: grammar('::leaf'), top: grammar('::leaf ::n::middle ::object\tm') })
  .map(({ leaf, middle, top }) => [
    `rename unknown {}; catch error; set g 1; namespace eval n {variable v 2}; set a 1; ${LOCALS}
     proc leaf {a} {${LOCALS}\n${leaf}}
     proc n::middle {a} {${LOCALS}\n${middle}}
     oo::class create Class {variable u; method m {a} {${LOCALS}\n${middle}}}
     Class create object`,
    top,
    `foreach a {0 1 5 x} {note [catch {apply {a {${LOCALS}\n${top}}} $a} result options] $result $options}`,
    'note [coroutine resume n::middle 2]; while {[info commands resume] ne "" && [more]} {note [resume 1]}',
    'foreach a {1 2 3 4} {object m $a}',
  ]);
