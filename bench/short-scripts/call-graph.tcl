# The deepest use of the stack, from a call graph.
package require struct::graph
package require struct::set
package require struct::stack

struct::graph calls
for {set i 0} {$i < 120} {incr i} {
    calls node insert f$i
    calls node set f$i frame [expr {8 + $i * 13 % 56}]
    foreach caller [lsort -unique [list [expr {$i / 2}] [expr {$i / 3}]]] {
        if {$caller < $i} {calls arc insert f$caller f$i}
    }
}
struct::stack pending
pending push {f0 0}
set deepest 0
set leaves {}
while {[pending size] > 0} {
    lassign [pending pop] function used
    incr used [calls node get $function frame]
    set deepest [expr {max($deepest, $used)}]
    set callees [calls nodes -out $function]
    if {$callees eq {}} {struct::set include leaves $function}
    foreach callee $callees {pending push [list $callee $used]}
}
puts "$deepest bytes, [struct::set size $leaves] leaves"
