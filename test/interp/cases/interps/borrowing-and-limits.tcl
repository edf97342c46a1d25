# What a safe interpreter borrows from its parent, and when limits are noticed.

apart {a safe interpreter starts with three aliases} {
    interp create -safe i
    list [lsort [i aliases]] [i alias clock] [i eval {list [clock format 0 -format %Y -gmt 1] [expr {max(1, 2) + min(3, 4)}]}]
} {{::tcl::mathfunc::max ::tcl::mathfunc::min clock} clock {1970 5}}

apart {a safe interpreter has the clock of its parent} {
    interp create -safe i
    proc clock {args} {return "stopped $args"}
    i eval {interp create j; j eval {clock foo}}
} {stopped foo}

apart {the command that passes the count is the last to run} {
    lmap script {{$set n 1; $set n 2; $set n 3; $set n 4; $set n 5; $set n 6} {$while 1 {$incr n}}} {
        interp create i
        i eval {set set set; set while while; set incr incr}
        i limit commands -value [expr {[i eval {info cmdcount}] + 4}]
        set code [catch {i eval $script}]
        i limit commands -value {}
        set n [i eval {set n}]
        interp delete i
        list $code $n
    }
} {{1 5} {1 4}}

set prelude {
    proc expireSoon {callback} {
        set due [expr {[clock milliseconds] + 20}]
        i limit time -seconds [expr {$due / 1000}] -milliseconds [expr {$due % 1000}] -command $callback
    }
    proc await {ms} {
        set deadline [after $ms {set ::done timeout}]
        vwait ::done
        after cancel $deadline
        return $::done
    }
    interp create i
}

apart {an idle child's time limit calls back} {
    expireSoon {i limit time -seconds {}; set done called}
    await 5000
} called

apart {an idle child's time limit is a background error in it} {
    i alias tell apply {{message options} {set ::done [list $message [dict get $options -errorinfo]]}}
    i bgerror tell
    expireSoon {after idle {i limit time -seconds {}}}
    await 5000
} {{time limit exceeded} {time limit exceeded
    (while waiting for event)}}

apart {a time limit that is lifted does not call back} {
    expireSoon {set done called}
    i limit time -seconds {}
    await 50
} timeout

apart {the time limit of a deleted child does not call back} {
    expireSoon {set done called}
    interp delete i
    await 50
} timeout

apart {the callback may delete the idle child} {
    expireSoon {interp delete i; set done called}
    list [await 5000] [update] [interp exists i]
} {called {} 0}

apart {an unknown command fails when return is hidden} {
    i recursionlimit 200
    i hide return
    attempt {i eval nope}
} {1 {too many nested evaluations (infinite loop?)}}

apart {a command that failed to load is tried again} {
    set auto_index(p) {error broken}
    set first [attempt p]
    set auto_index(p) {proc p {} {return mended}}
    list $first [p]
} {{1 broken} mended}

set prelude {}
