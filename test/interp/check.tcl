# The vocabulary of the files in cases/. Whoever runs them supplies `report NAME ACTUAL EXPECTED`.

# The script, run at the global level, gives this result.
proc check {name script expected} {
    set code [catch {uplevel #0 $script} result]
    report $name [list $code $result] [list 0 $expected]
}

# The script fails with this message and, if one is given, this errorCode.
proc fails {name script message args} {
    set code [catch {uplevel #0 $script} result]
    set actual [list $code $result]
    if {[llength $args] > 0 && $code == 1} {lappend actual $::errorCode}
    report $name $actual [list 1 $message {*}$args]
}

# How the script ends in a namespace and then in a lambda, each of them fresh. tclsh compiles the two differently.
proc endings {script withErrorCode} {
    lmap runner [list [list namespace eval ::scratch $script] [list apply [list {} $script ::scratch]]] {
        namespace eval ::scratch {}
        set ending [list [catch $runner result] $result]
        if {$withErrorCode} {lappend ending $::errorCode}
        namespace delete ::scratch
        set ending
    }
}

# The short forms of `check` and `fails`, for a script that says what it tests and needs nothing from other cases.
proc gives {script expected} {
    report $script [endings $script 0] [lrepeat 2 [list 0 $expected]]
}

proc refuses {script message args} {
    report $script [endings $script [llength $args]] [lrepeat 2 [list 1 $message {*}$args]]
}

# Like `check`, in an empty folder and a new interpreter, which first runs `::prelude` and has these helpers:
#   attempt SCRIPT   its code and result         failure SCRIPT   its message and errorCode, or `ok` and its result
#   traceOf SCRIPT   its errorInfo               log WORDS        adds them to the list `::log`
proc apart {name script expected} {
    close [file tempfile folder]
    file delete $folder
    file mkdir $folder
    set home [pwd]
    cd $folder
    set child [interp create]
    $child eval {
        proc attempt {script} {list [catch {uplevel 1 $script} result] $result}
        proc failure {script} {if {[catch {uplevel 1 $script} result]} {list $result $::errorCode} else {list ok $result}}
        proc traceOf {script} {catch {uplevel 1 $script}; set ::errorInfo}
        proc log {args} {lappend ::log $args; return}
        set log {}
    }
    $child eval $::prelude
    set code [catch {$child eval $script} result]
    interp delete $child
    cd $home
    file delete -force $folder
    report $name [list $code $result] [list 0 $expected]
}
set prelude {}

# For the prelude of cases that need script files: `write NAME SCRIPT`.
set writeProc {
    proc write {name script} {
        file mkdir [file dirname $name]
        set channel [open $name w]
        puts $channel $script
        close $channel
    }
}
