apart "cancelling an interpreter stops the child that it is waiting for" {
    interp create a
    interp create {a b}
    interp alias {a b} stop {} interp cancel a
    list [attempt {a eval {b eval {stop; set x 1}}}] [a eval {b eval {info exists x}}]
} {{1 {eval canceled}} 0}

apart "an unwinding shows where it began" {
    interp create a
    lrange [split [traceOf {a eval {interp cancel -unwind {} {}}}] \n] 0 2
} {{eval unwound} {    while executing} {"interp cancel -unwind {} {}"}}

apart "a time limit ends vwait" {
    interp create a
    a bgerror list
    set end [expr {[clock milliseconds] + 500}]
    a limit time -seconds [expr {$end / 1000}] -milliseconds [expr {$end % 1000}] -granularity 1000000
    a eval {after 5000 {set x 1}}
    attempt {a eval {vwait x}}
} {1 {limit exceeded}}

apart "a command that cannot be hidden fails in the child" {
    interp create a
    lindex [split [traceOf {a hide none}] \n] 1
} {    invoked from within}

check "a callback's level shows how it was called" {
    eval [namespace code {lindex [info level 0] 0}]
} ::namespace
