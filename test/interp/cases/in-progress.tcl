# Errors, coroutines and searches, seen while they are in progress.

apart {a leave trace sees the error that it is told of} {
    proc p {} {error a {} CODE}
    trace add execution p leave {log [lindex [split $::errorInfo \n] end] $::errorCode ;#}
    catch p
    set log
} {{{    (procedure "p" line 1)} CODE}}

apart {an unset trace sees the error that ends its procedure} {
    proc p {} {trace add variable x unset {log $::errorCode ;#}; throw {A B} c}
    catch p
    set log
} {{{A B}}}

apart {a command that is being deleted has only its enter traces} {
    proc p {} {}
    trace add execution p {enter leave enterstep} log
    trace add command p delete {p ;#}
    rename p {}
    set log
} {{p enter}}

apart {a return that is to fail gains its error code early in a try} {
    catch {try {return -code error x} finally {}} result options
    set options
} {-errorcode NONE -code 1 -level 1}

apart {the options that a finally replaces are in their usual order} {
    catch {try {error a} on error {} {error b} finally {error c}} result options
    dict keys [dict get $options -during]
} {-code -level -errorstack -errorcode -errorinfo -errorline -during}

apart {each of a long chain of coroutines resumes the next} {
    proc stage {next} {
        set value [yield]
        while 1 {set value [yield [$next [incr value]]]}
    }
    proc s900 {value} {return $value}
    for {set i 0} {$i < 900} {incr i} {coroutine s$i stage s[expr {$i + 1}]}
    list [s0 0] [s0 5]
} {900 905}

apart {the innermost of many coroutines may wait and fail} {
    proc nest {depth} {
        if {$depth == 0} {after 1; throw DEEP failed}
        coroutine c$depth nest [incr depth -1]
    }
    list [failure {nest 200}] [info commands c1*]
} {{failed DEEP} {}}

apart {coroutines that start each other without end reach the limit} {
    set script {coroutine c[incr ::n] if 1 $::script}
    attempt $script
} {1 {too many nested evaluations (infinite loop?)}}

apart {unsetting an element that has a link ends a search} {
    array set a {1 2 3 4}
    upvar 0 a(3) x
    set search [array startsearch a]
    unset a(3)
    attempt {array anymore a $search}
} {1 {couldn't find search "s-1-a"}}

apart {a search finds an element that is set through its link} {
    array set a {1 2}
    upvar 0 a(3) x
    set search [array startsearch a]
    set x 1
    list [array nextelement a $search] [array nextelement a $search]
} {1 3}

apart {a traced array tells which element it lacks} {
    set a(1) 1
    trace add variable a read log
    failure {unset a(2)}
} {{can't unset "a(2)": no such element in array} {TCL LOOKUP ELEMENT 2}}

apart {a level wraps at 32 bits} {
    apply {{} {uplevel -0xffffffff {info level}}}
} 0

apart {info library reads its variable} {
    trace add variable tcl_library read log
    info library
    set log
} {{tcl_library {} read}}

apart {the subcommands of info are mapped in order} {
    lrange [dict keys [namespace ensemble configure info -map]] 0 4
} {args body cmdcount commands complete}

apart {a recursion through expressions goes as deep as the limit allows} {
    interp recursionlimit {} 4000
    proc down {} {
        if {[incr ::depth] == 1500} {return 0}
        {*}$::how {[down]}
    }
    lmap how {expr subst} {set depth 0; list [down] [if 1 {set depth 0; down}]}
} {{0 0} {0 0}}

apart {the unset traces of a deleted coroutine run in its own callers} {
    proc inner {} {trace add variable v unset {log [info level] [info exists mark] ;#}; yield}
    proc outer {} {set mark 1; trace add variable w unset {log [info level] ;#}; inner}
    coroutine c outer
    apply {{} {apply {{} {rename c {}}}}}
    set log
} {{1 1} 0}

apart {only a procedure quotes its name in a usage error} {
    proc {a b} {x} {}
    interp alias {} {c d} {} {a b}
    rename lindex {e f}
    coroutine {g h} yield
    lmap script {{{a b}} {{c d}} {{e f}} {{g h} 1 2}} {catch $script message; set message}
} {{wrong # args: should be "{a b} x"} {wrong # args: should be "c d x"} {wrong # args: should be "e f list ?index ...?"} {wrong # args: should be "g h ?arg?"}}

apart {asking for the count of commands adds two to it} {
    lassign [list [info cmdcount] [lsort {}] [info cmdcount]] before - after
    expr {$after - $before}
} 3

apart {a trace that the array's trace puts on the element fires at once} {
    set a(1) 1
    trace add variable a read {trace add variable a(1) read log ;#}
    set a(1)
    set log
} {{a 1 read}}
