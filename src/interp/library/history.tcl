# The history list. Events are numbered from 1, and the one that was added last is the current one.

namespace eval ::tcl::history {
    # Once `history` has been deleted, it starts afresh.
    variable events {} current 0 keep 20

    namespace ensemble create -command ::tcl::history -map {
        add Add change Change clear Clear event Event info Info keep Keep nextid NextId redo Redo
    }

    proc Oldest {} {expr {$::tcl::history::current - [llength $::tcl::history::events] + 1}}

    # The place in `events` of a number, of a count back from the current event, or of a prefix or pattern.
    proc Find {event} {
        variable events
        variable current
        if {![string is integer -strict $event]} {
            for {set at [expr {[llength $events] - 2}]} {$at >= 0} {incr at -1} {
                if {[string match $event* [lindex $events $at]]} {return $at}
            }
            return -level 2 -code error "no event matches \"$event\""
        }
        set number [expr {$event > 0 ? $event : $current + $event}]
        if {$number <= $current - $::tcl::history::keep} {
            return -level 2 -code error "event \"$event\" is too far in the past"
        }
        if {$number > $current} {return -level 2 -code error "event \"$event\" hasn't occured yet"}
        expr {$number - [Oldest]}
    }

    proc Trim {} {
        variable events
        set events [lrange $events end-[expr {$::tcl::history::keep - 1}] end]
        return
    }

    proc CheckCount {count} {
        if {[string is integer -strict $count] && $count >= 0} return
        return -level 2 -code error "illegal keep count \"$count\""
    }

    proc Add {event {exec {}}} {
        if {[llength [info level 0]] == 3 && [string first $exec exec] != 0} {
            return -code error "bad argument \"$exec\": should be \"exec\""
        }
        if {[string trim $event] eq ""} return
        lappend ::tcl::history::events $event
        incr ::tcl::history::current
        Trim
        if {$exec ne ""} {tailcall eval $event}
    }

    proc Change {newValue {event 0}} {
        set at [Find $event]
        if {$at >= 0} {lset ::tcl::history::events $at $newValue}
        return $newValue
    }

    proc Clear {} {
        variable events {} current 0
    }

    proc Event {{event -1}} {string trimright [lindex $::tcl::history::events [Find $event]] " \n"}

    proc Info {{count {}}} {
        variable events
        if {$count eq ""} {set count [llength $events]}
        if {![string is integer -strict $count]} {return -code error "bad integer \"$count\""}
        set number [expr {[Oldest] - 1}]
        set lines [lmap event $events {
            format "%6d  %s" [incr number] [string map {\n \n\t} [string trimright $event " \n"]]
        }]
        join [lrange $lines [expr {[llength $lines] - $count}] end] \n
    }

    proc Keep {{count {}}} {
        variable keep
        if {[llength [info level 0]] == 1} {return $keep}
        CheckCount $count
        set keep $count
        Trim
        return $count
    }

    proc NextId {} {expr {$::tcl::history::current + 1}}

    proc Redo {{event -1}} {
        variable events
        set at [Find $event]
        if {$at == [llength $events] - 1} {return -code error "cannot redo the current event"}
        if {$at < 0} {return -code error "event \"$event\" is too far in the past"}
        tailcall eval [Change [lindex $events $at]]
    }

    proc ::history {args} {
        if {[llength $args] == 0} {set args info}
        tailcall ::apply {arguments {tailcall history {*}$arguments} ::tcl} $args
    }
}
