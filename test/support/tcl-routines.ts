import fc from 'fast-check';
import { lines, mostly, oneOf, spaced, tcl } from './tcl-programs.js';

// Generated programs whose routines seldom need a frame, and whose lists and dictionaries are shared in many ways.
// They call the commands of tcl-programs.ts, and `hurry TURNS`, which makes frameless code pause after so many.

const number = mostly(oneOf('0 1 2 3 7 -1 -4'), oneOf('0.25 1.5 -2.0 0x10 1e2 4294967295 9007199254740991'));
const scalar = mostly(oneOf('a b c'), oneOf('g v u ::g arr(1) arr($i)'));
const listName = mostly(oneOf('l m'), oneOf('gl args d'));
const dictName = oneOf('d d e');
const key = mostly(oneOf('k j 1 $i'), tcl`k[incr c]`);
const index = oneOf('0 1 2 end end-1 $i');
const OPERATOR = oneOf('+ - * + - * / < == & %');

function grammar(callees) {
  const { command } = fc.letrec((tie) => {
    const [word, expr, script, command] = ['word', 'expr', 'script', 'command'].map(tie);
    const nested = (maxDepth, depthIdentifier, ...choices) => fc.oneof({ maxDepth, depthIdentifier }, ...choices);
    const read = scalar.map((name) => `$${name}`);
    const call = tcl`${oneOf(callees)} ${word} ${mostly(fc.constant(''), word, oneOf('$l 1\t2\t3 {*}$m'))}`;
    const edit = fc.oneof(
      tcl`lappend ${listName} ${spaced(word, 1, 2)}`,
      tcl`lset ${listName} ${index} ${mostly(fc.constant(''), oneOf('0'))} ${word}`,
      tcl`dict ${oneOf('set set lappend')} ${dictName} ${key} ${word}`,
      tcl`dict set ${dictName} n ${key} ${word}`,
      tcl`dict ${oneOf('incr unset')} ${dictName} ${oneOf('k j 1 $i')}`,
    );
    const share = oneOf(
      'set\tm\t$l set\tl\t$m set\te\t$d set\td\t$e set\tgl\t$l set\tl\t[lrange\t$m\t1\tend] set\tm\t[set\tl] ' +
        'set\tm\t[lindex\t$l\t{}] set\tm\t[lappend\tl\t5] set\te\t[dict\tset\td\tk\t4] set\tm\t[list\t[llength\t$d]\t$e] ' +
        'set\tc\t[lindex\t$l\t[llength\t[lappend\tl\t6]]-2] set\tc\t[dict\texists\t$d\t[dict\tset\td\tz\t1;list\tz]] ' +
        'set\tl\t[lrepeat\t9\t1] set\tm\t[lsort\t$l] set\tl\t[concat\t$l\t{}]',
    );
    const plain = fc.oneof(
      tcl`set ${scalar} ${word}`,
      tcl`set ${scalar} [expr {${expr}}]`,
      tcl`set ${scalar} [expr ${read} ${OPERATOR} (${read}${OPERATOR}${number})]`,
      tcl`incr ${scalar}`,
      tcl`lassign $${listName} ${spaced(oneOf('a b v'), 1, 2)}`,
      tcl`${oneOf('scan\t$i,7\t%d,%d regexp\t{(2)|3}\t$i binary\tscan\tab$i\tcc')} ${spaced(oneOf('a b v'), 2, 2)}`,
      tcl`append s [info exists ${oneOf('w arr(2) g')}] [llength $${listName}]`,
      tcl`set w ${word}; if {$i == 1} {unset w}`,
      tcl`if {$i == 2} ${oneOf('break continue {return\t$l}')}`,
      call,
    );
    const deopt = oneOf(
      'note\t$l\t$d pause\t1 error\toops set\tmissing note\t[info\tlevel]\t[info\tlevel\t0]\t[info\tframe] ' +
        'uplevel\t1\t{lappend\tl\tup} upvar\t0\tl\talias;lappend\talias\t8 trace\tadd\tvariable\tb\twrite\tnote ' +
        'note\t[lsort\t[info\tlocals]] proc\tllength\tx\t{return\t1} upvar\t1\tm\tfar;lappend\tfar\t9',
    );
    return {
      word: nested(2, 'word', number, read, tcl`[lindex $${listName} 0]`, tcl`[dict size $${dictName}]`),
      expr: nested(
        3,
        'expr',
        fc.oneof(number, read, read),
        tcl`(${expr} ${OPERATOR} ${expr})`,
        tcl`${oneOf('- sqrt sin double int round abs')}(${expr})`,
        tcl`[string length [${call}]]`,
      ),
      command: nested(
        2,
        'command',
        { arbitrary: edit, weight: 6 },
        { arbitrary: share, weight: 3 },
        { arbitrary: plain, weight: 6 },
        tcl`if {$i == ${oneOf('1 2 3')}} {${deopt}}`,
        { arbitrary: tcl`catch {${script}} w`, weight: 2 },
        tcl`if ${oneOf('$i {$i%2} {$a<$b}')} {${script}} else {${script}}`,
        tcl`${oneOf('foreach lmap')} i {0 1 2 3} {${script}}`,
      ),
      script: lines(command, 1, 4),
    };
  });
  const link = mostly(fc.constant('set u 3'), oneOf('upvar\t1\tc\tu upvar\t#0\tg\tu'));
  return tcl`global g gl; variable v; ${link}
    set c 0; set s {}; set l {1 2 3}; set m [list 4 {5 6} 7]; set d {k 1 j 2}; set arr(1) 5
    set e [dict create 1 1 2 2 3 3 4 4 5 5 6 6 7 7 8 8]
    for {set turn 0} {$turn < 4} {incr turn} {set i $turn; set arr($i) $i\n${lines(command, 4, 7)}}
    list $a $b $c $s $l $m $d $e`;
}

const PARAMETERS = '{a {b 2} args}';

/** Scripts to run in turn in one interpreter. */
export const tclRoutines = fc
  .record({
    leaf: grammar('list'),
    middle: grammar('::leaf'),
    top: grammar('::n::middle ::object\tm apply\t$::lambda'),
    turns: fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 3, maxLength: 3 }),
  })
  .map(({ leaf, middle, top, turns }) => [
    `set g 1; set gl {1 2 3}; set v 2; set c 0; namespace eval n {variable v 2}
     proc leaf ${PARAMETERS} {${leaf}}
     set lambda {${PARAMETERS} {${leaf}}}
     proc n::middle ${PARAMETERS} {${middle}}
     oo::class create Base {variable v; constructor {} {set v 4}; method m ${PARAMETERS} {${leaf}}}
     oo::class create Derived {superclass Base; method m {a args} {my Pass [self] [next $a {*}$args]}}
     oo::define Derived method Pass {name result} {linsert $result 0 $name}
     Derived create object
     proc top ${PARAMETERS} {${top}}`,
    ...turns.flatMap((count) => [`hurry 5000; leaf ${count}`, `hurry ${count}; top 1`, 'list $g $v $n::v $gl']),
  ]);
