# How the second line of a script's error trace begins, in a lambda.
proc traceLead {script} {
    catch {apply [list {} $script]} message options
    string trim [lindex [split [dict get $options -errorinfo] \n] 1]
}

# Errors that tclsh finds as it compiles
gives {traceLead {format %d a}} {invoked from within}
gives {traceLead {format %d [list a]}} {while executing}
gives {traceLead {string is nothing [list a]}} {invoked from within}
gives {traceLead {string is [list nothing] a}} {while executing}

# Quotations are cut by bytes
refuses {llength "{a}[string repeat \u4e2d 9]"} "list element in braces followed by \"[string repeat \u4e2d 6]\" instead of space"
refuses {format %d [string repeat \u00e9 60]} "expected integer but got \"[string repeat \u00e9 25]\""
refuses {expr "{[string repeat \u00e9 14]} +"} "missing operand at _@_\nin expression \"...[string repeat \u00e9 9]\} +_@_\""

# What is no integer
refuses {string repeat a NaN} {integer value too large to represent}
refuses {format %d [expr {1.25 * 2}]} {expected integer but got "2.5"} {TCL VALUE INTEGER}
gives {string is double -failindex at {nan( )}; set at} 3
gives {string is double -failindex at {nan(1 2 3 4 5 6 7 8)x}; set at} 20

# Sizes that tclsh refuses too
refuses {format %s%2147483647s a b} {max size for a Tcl value exceeded} {TCL FORMAT OVERFLOW}
refuses {format %.2147483647f 1} {max size for a Tcl value exceeded} {TCL FORMAT OVERFLOW}
refuses {lrepeat 1000000000 a b} {max length of a Tcl list (536870909 elements) exceeded} {TCL MEMORY}
refuses {string repeat \u00e9 1073741824} {result exceeds max size for a Tcl value (2147483647 bytes)} {TCL MEMORY}

# Sets of characters
gives {scan abcde-f {%[a-c-e]}} abcde
gives {scan abc-d {%[a-c-]}} abc-
gives {string match "\[\ud83d\ude00-\ud83d\ude02\]" [format %c%c 0xd83d 0xde01]} 1
gives {string match "\[\ud83d\ude00\]?" \ud83d\ude00} 0
gives {string length [string trim \ude00 \ud83d\ude00]} 1

# Case
gives {string equal -nocase \u0391\u03a3 \u03b1\u03c3} 1
gives {string compare -nocase -length 2 \u0130Bx ibY} 0
gives {regexp -nocase {^[\u0100-\u01ff]+$} \u00ff\u01c5} 1

# A map with many keys
gives {
    set map {AB <> a 1 ab never}
    foreach letter [split bcdefghijklmnopqrstu {}] {lappend map $letter [string toupper $letter]}
    list [string map $map ABab-cdefghijklmnopqrstuvA] [string map -nocase $map aBac-defghijklmnopqrstuv]
} {<>1B-CDEFGHIJKLMNOPQRSTUvA <>1C-DEFGHIJKLMNOPQRSTUv}

# dict
gives {traceLead {dict incr d a x}} {(reading increment)}
gives {apply {{} {dict incr d a 0x10; dict incr d b [list 0x10]}}} {a 16 b 0x10}
gives {list [dict keys {1 a 01 b} 01] [dict keys {{a b} 1} {a b}] [dict keys {a 1} b]} {01 {{a b}} {}}
gives {list [dict filter {1 a 01 b} key 1] [dict filter {a 1} key b]} {{1 a} {}}

# regexp
gives {regexp -no a A} 1
refuses {regexp -no a A match} \
    {bad option "-no": must be -all, -about, -indices, -inline, -expanded, -line, -linestop, -lineanchor, -nocase, -start, or --}
gives {list [regexp -start 1 ^ {}] [regexp -start 3 ^ a\n] [regexp -start 5 -inline -indices {\A()$} abc]} {0 0 {{5 4} {5 4}}}
gives {
    trace add variable digit write {apply {args {upvar 1 digit digit seen seen; lappend seen $digit}}}
    regexp -all {\d} a1b2c3 digit
    set seen
} {1 2 3}
gives {regexp [string repeat a 1500]. [string repeat a 1501]} 1
gives {regexp -all -inline -indices -start 1 {a b} {a ba ba b}} {{3 5} {6 8}}
gives {list [regexp -expanded {a b} ab] [regexp -start 4 a abca] [regsub -start 1 ab abab <&>]} {1 0 ab<ab>}

# lreplace leaves the old list as it was
gives {set a [list x y z]; lappend a w; set b [lreplace $a 1 1 q]; list [lreplace $a end 9 r] $a $b} {{x y z r} {x y z w} {x q z w}}

# scan sets every variable that it can, once
gives {trace add variable a write {error no;#}; list [catch {scan {1 2} {%d %d} a b} message] $message $b} {1 {can't set "a": no} 2}
gives {set n 0; trace add variable a write {incr n;#}; set b(1) 1; catch {scan {1 2} {%d %d} a b}; set n} 1

gives {tcl::mathfunc::abs 0e-1} 0e-1
gives {list [expr {log10(6.508803925571163)}] [expr {log10(1000)}] [expr {log10(1e-5)}]} {0.8135011888371536 3.0 -5.0}
gives {string totitle a\u1c90B} A\u1c90b
gives {list [string cat {} [list a b] {}] [string cat 1 {} 2] [string cat]} {{a b} 12 {}}
gives {traceLead {expr {"a" ? 1 : 2}}} {invoked from within}

gives {catch {set ::tcl_precision 18}; lindex [split $::errorInfo \n] 0} {improper value for precision}
