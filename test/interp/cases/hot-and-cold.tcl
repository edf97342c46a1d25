# Where hot code could easily differ from cold. Each script runs often enough to get hot at the usual threshold.

set prelude {
    proc hot {script} {
        for {set turn 0} {$turn < 200} {incr turn} {set ending [list [catch {uplevel #0 $script} result] $result]}
        return $ending
    }
}

apart {a key that is written as a double can be found} {
    proc f {} {dict get [dict create 1.5 a] 1.5}
    hot f
} {0 a}

apart {a key that is written as a double is not entered twice} {
    proc f {} {set d [dict create 1.5 a]; dict set d 1.5 b}
    hot f
} {0 {1.5 b}}

apart {a written double is rounded when an operator passes it on} {
    proc f {} {set x 0.123456; expr {+$x}}
    hot f
    set tcl_precision 3
    try {string cat [f] .} finally {set tcl_precision 0}
} 0.123.

apart {an unbraced comparison with a bare word takes a number as it is spelled} {
    proc f {a} {expr $a > false}
    hot {f inf}
} {0 1}

apart {a mask does not hide a shift that is too large} {
    proc f {a b} {expr {($a << $b) & 255}}
    hot {f 18446744073709551616 99999999999}
} {1 {integer value too large to represent}}

apart {a mask does not change the error for an infinite factor} {
    proc f {a b} {expr {($a * $b) & 255}}
    hot {f 18446744073709551616 Inf}
} {1 {can't use floating-point value as operand of "&"}}

apart {a namespace leaves the path before its variables are unset} {
    proc g {} {return global}
    namespace eval p {variable v 1; proc g {} {return p}}
    namespace eval a {namespace path ::p; proc f {} {g}}
    trace add variable p::v unset {apply {args {log [a::f]}}}
    hot a::f
    namespace delete p
    set log
} global

apart {the continuation of a deoptimised call goes to no other routine} {
    proc g {} {return global}
    namespace eval p {variable v 1; proc g {} {if {$::deopts} {info level}; return p}}
    namespace eval a {namespace path ::p; proc f {} {g}}
    trace add variable p::v unset {apply {args {proc ::unrelated {} {}; set ::deopts 1; log [a::f]}}}
    set deopts 0
    hot a::f
    namespace delete p
    set log
} global
