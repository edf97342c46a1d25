# Runaway recursion
foreach script {
    {proc f {} f; f}
    {set s {eval $s}; eval $s}
    {set s {if 1 $s}; eval $s}
    {set s {[expr $s]}; expr $s}
    {set s {[subst $s]}; subst $s}
    {proc f {a b} {lsort -command f {1 2}}; f 1 2}
} {
    refuses $script {too many nested evaluations (infinite loop?)} {TCL LIMIT STACK}
}

# Deep nesting
foreach script {
    {eval [string repeat \[ 100000]}
    {eval [string repeat {$a(} 100000]}
    {expr [string repeat ( 100000]1}
    {expr [string repeat - 100000]1}
} {
    refuses $script {too many nested compilations (infinite loop?)} {TCL LIMIT STACK}
}
gives {expr [string repeat ( 500]1[string repeat ) 500]} 1
gives {set l a; for {set i 0} {$i < 20000} {incr i} {set l [list $l b]}; string length $l} 79999
refuses {regexp [string repeat ( 100000] a} {couldn't compile regular expression pattern: out of memory}
refuses {eval "list \{[string repeat { #} 100000]"} {missing close-brace}

# Absurd sizes
refuses {string repeat x 10000000000} {integer value too large to represent}
refuses {string repeat abc 1000000000} {result exceeds max size for a Tcl value (2147483647 bytes)} {TCL MEMORY}
refuses {set s a; while 1 {append s $s}} {value too large: invalid string length} {TCL MEMORY}
refuses {format %2000000000s a} {max size for a Tcl value exceeded} {TCL FORMAT OVERFLOW}
refuses {binary format x2147483647} {max size for a Tcl value exceeded} {TCL MEMORY}
refuses {lrepeat 100000000 a} {max length of a Tcl list (33554432 elements) exceeded} {TCL MEMORY}
refuses {expr {1 << 10000000000}} {integer value too large to represent}
refuses {set x 1; expr {($x << 60000000) << 60000000}} {integer value too large to represent}
refuses {regexp {((a{255}){255}){255}} a} {couldn't compile regular expression pattern: out of memory}
refuses {regexp {(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5b} [string repeat a 101]b} \
    {error while matching regular expression: regular expression is too complex}

# An integer that is too long is not read
refuses {expr {[string repeat 1 21000000] + 1}} {integer value too large to represent}
refuses {scan [string repeat f 17000000] %llx} {integer value too large to represent}

check {a transform may pop itself while it is being popped} {
    proc popping {method handle args} {
        if {$method eq "initialize"} {return {initialize finalize write flush}}
        lappend ::methods $method
        chan pop $::popped
    }
    set methods {}
    set popped [file tempfile]
    chan push $popped popping
    chan pop $popped
    fileevent $popped writable list
    close $popped
    set methods
} {flush finalize}
