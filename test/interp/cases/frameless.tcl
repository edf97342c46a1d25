# Routines that are hot enough to run with no frame, and what they must not let a script notice.

# The distinct results of a script that is run often enough to be compiled.
proc often {script} {
    for {set run 0} {$run < 100} {incr run} {dict set seen [uplevel #0 $script] 1}
    dict keys $seen
}
proc body {script} {often [list apply [list {} $script]]}

check {a list that is edited in place is not changed where it has been stored} {
    body {
        foreach n {1 2 3} {lappend items $n; lappend copies $items}
        lset items 0 x
        list $items $copies
    }
} {{{x 2 3} {1 {1 2} {1 2 3}}}}
check {nor where it is an earlier argument} {
    body {
        lappend items a
        lappend counts 0
        dict set table a 1
        list [lindex $items [lappend items b; list end]] [dict exists $table [dict set table b 2; list b]] $items
    }
} {{a 0 {a b}}}
check {nor where lindex has given it back whole} {
    body {lappend items a; set whole [lindex $items {}]; lappend items b; list $whole $items}
} {{a {a b}}}
check {nor where a command that needs a frame has taken it} {
    proc keep {name} {uplevel 1 [list set kept [uplevel 1 [list set $name]]]}
    body {
        set kept {}
        for {set n 0} {$n < 4} {incr n} {
            lappend items $n
            dict set table k $n
            if {$n == 1} {keep items; set first $kept; keep table}
        }
        list $first $kept $items $table
    }
} {{{0 1} {k 1} {0 1 2 3} {k 3}}}
check {an edited list is read afresh as a dictionary, and the other way round} {
    body {
        lappend items a 1
        set before [dict get $items a]
        lset items 1 2
        dict set table a 1
        set length [llength $table]
        dict set table a 2
        list $before [dict get $items a] $length [lindex $table 1]
    }
} {{1 2 2 2}}

check {the calls above an error are all there, with the arguments that they were given} {
    proc outer {n {unused 5}} {incr n; middle $n tail}
    proc middle {n args} {set args {}; expr {1 + [inner [incr n]]}}
    proc inner {n} {
        if {$n < 60} {return $n}
        error [list [info level -2] [info level -1] [info level 0] [uplevel 2 {set n}]]
    }
    for {set n 0} {![catch {outer $n} message]} {incr n} {}
    list $message [regexp -all -inline {procedure "\w+" line \d} $::errorInfo]
} {{{outer 58} {middle 59 tail} {inner 60} 59} {{procedure "inner" line 3} {procedure "middle" line 1} {procedure "outer" line 1}}}
check {what a routine has done before it needs a frame is not done again} {
    proc counted {n} {incr ::count; if {$n > 0} {counted [expr {$n - 1}]} else {info level}}
    set count 0
    list [llength [often {counted 600}]] $count
} {1 60100}
check {a coroutine can yield from deep within such calls} {
    proc walk {n} {if {$n == 0} {return [yield]}; expr {$n + [walk [expr {$n - 1}]]}}
    often {coroutine walker walk 4; walker 5}
} 15
check {a comparison may need a frame now and then} {
    proc differ {a b} {if {$a == 150} {set ::level [info level 0]}; expr {$a - $b}}
    for {set numbers {}; set n 200} {$n > 0} {incr n -1} {lappend numbers $n}
    list [lrange [lsort -command differ $numbers] 0 2] [lrange $level 0 1]
} {{1 2 3} {differ 150}}

check {a routine that is redefined is not called again} {
    proc callee {} {return old}
    proc caller {} {callee}
    set results [often caller]
    proc callee {} {return new}
    lappend results {*}[often caller]
} {old new}
check {nor one that a new command hides} {
    proc helper {} {return far}
    namespace eval near {proc caller {} {helper}}
    set results [often near::caller]
    proc near::helper {} {return near}
    lappend results {*}[often near::caller]
} {far near}

oo::class create Base {
    variable v
    constructor {} {set v own}
    method part {} {return base}
    method whole {} {list [my part] [info exists v]}
}
oo::class create Derived {superclass Base; method part {} {list derived [next]}}
proc ask {object} {$object whole}
foreach {change expected} {
    {oo::define Base method part {} {return changed}} {{derived changed} 1}
    {oo::objdefine $object method part {} {return own}} {own 1}
    {oo::objdefine $object class Base} {changed 1}
    {oo::objdefine $object {method Wrap {} {list wrapped [next]}; filter Wrap}} {wrapped {{wrapped {derived changed}} 1}}
    {rename [info object namespace $object]::my {}; proc my {args} {return global}} {global 1}
    {oo::define Base variable -set other} {{derived changed} 0}
} {
    check "a hot method follows $change" {
        set object [Derived new]
        often {ask $object}
        eval $change
        lindex [often {ask $object}] 0
    } $expected
}
check {an object that is gone is not called} {
    often {ask $object}
    $object destroy
    string map [list $object O] [lindex [often {catch {ask $object} message; set message}] 0]
} {invalid command name "O"}

check {an unbraced expression takes numbers as it takes their text} {
    body {lmap a {-2 0x10 1.5 1+1 { 3}} {expr $a**2 - -$a}}
} {{2 272 3.75 4 12}}
check {and a substitution next to other text as a part of that} {
    body {set a 1; set b 2; list [expr $a$b + 1] [expr 0x$a$b] [expr $a.$b] [expr 1e$b] [expr $a eq 01]}
} {{13 18 1.2 100.0 0}}
check {a condition may be substituted} {
    body {lmap test {0 2 yes 1>2 0.0} {if $test {list y} else {list n}}}
} {{n y y n n}}
check {a double keeps the spelling that it was written with} {
    body {set a 1.50; set b 0.25; list $a $b [expr {$a * $b + $b}] [string length $b]}
} {{1.50 0.25 0.625 4}}
check {regexp and scan set only the variables that they have values for} {
    body {
        set b kept
        list [scan 12 {%d %d} a b] $a $b [regexp x y b] $b [regexp -- (-)(z)? -y all sign c] $sign $c
    }
} {{1 12 kept 0 kept 1 - {}}}

check {a loop at the global level sees a variable by any of its names} {
    upvar 0 aliased alias
    proc bump {} {incr ::called}
    for {set n 0} {$n < 100} {incr n} {incr qualified; incr ::qualified}
    for {set n 0} {$n < 100} {incr n} {incr aliased; incr alias}
    for {set n 0} {$n < 100} {incr n} {incr called; bump}
    list $qualified $aliased $called
} {200 200 200}
check {and leaves nothing of the variables that it does not set} {
    for {set n 0} {$n < 100} {incr n} {if {$n < 0} {set never 1}; set brief 1; unset brief}
    namespace eval inner {set never 2; set brief 3}
    list [info exists never] [info exists brief] $inner::never $inner::brief
} {0 0 2 3}
