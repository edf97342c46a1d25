# Which commands tclsh compiles in line depends on how they are written. That shows in error traces and in `info frame`.
set prelude {
    proc where {} {
        set place [info frame -1]
        log [dict get $place type] [dict get $place line]
    }
    proc sourced {script} {
        set file [open s.tcl w]
        puts $file $script
        close $file
        uplevel #0 {source s.tcl}
        return $::log
    }
    # The lines of a trace that say which body failed, and how many commands it quotes.
    proc contexts {script} {
        catch {apply [list {} $script]}
        set lines [split $::errorInfo \n]
        list [lsearch -all -inline -regexp $lines {^    \("}] [llength [lsearch -all $lines \"*]]
    }
}

apart {a list written out after {*} counts as its words} {
    lmap script {{if {*}{1} {error x}} {{*}{while 1 {error x}}} {if {*}[list 1] {error x}}} {contexts $script}
} {{{} 2} {{} 2} {{} 3}}

apart {a command that expands to nothing as it is read leaves the result alone} {
    set none {}
    list [eval {set x 1; {*}{}}] [eval {set x 1; {*}$none}]
} {1 {}}

apart {the elements after {*} may be quoted or escaped} {
    eval {list {*}{a "b c" {d\te} {}} {*}{f\tg "h\x41"} {*}"i {j k}" {*}l}
} {a {b c} {d\te} {} {f	g} hA i {j k} l}

apart {a malformed list after {*} fails when it is reached} {
    lmap script {{log 1; list {*}{a "b"c}} {list {*}{{a}b}} {list {*}{"a}}} {list [attempt $script] $log}
} {{{1 {list element in quotes followed by "c" instead of space}} 1} {{1 {list element in braces followed by "b" instead of space}} 1} {{1 {unmatched open quote in list}} 1}}

apart {a body with an escape is not compiled in line} {
    lmap script {
        {if 1 error\ x} {while 1 "error \x78"} {while \61 {error x}} {foreach a 1 error\ x} {expr "\[error x\]"}
        {switch -- a {\141 {error x}}} {try {error x} finally list\ a} {try error\ x}
    } {contexts $script}
} {{{} 3} {{{    ("while" body line 1)}} 3} {{{    ("while" body line 1)}} 3} {{{    ("foreach" body line 1)}} 3} {{} 3} {{{    ("a" arm line 1)}} 3} {{{    ("try" body line 1)}} 2} {{} 3}}

apart {nor is one whose braces hold a continuation line} {
    contexts "while 1 {error \\\n x}"
} {{{    ("while" body line 1)}} 3}

apart {a try is compiled only with whole keywords and local variables} {
    lmap script {
        {try {error x} on error a {error y}} {try {error x} o error a {error y}} {try {error x} f {error y}}
        {try {error x} on error ::a {error y}} {try {error x} on error {a b c} {error y}}
    } {contexts $script}
} {{{} 2} {{{    ("try ... o" handler line 1)}} 2} {{{    ("try ... finally" body line 1)}} 2} {{{    ("try ... on" handler line 1)}} 2} {{{    ("try ... on" handler line 1)}} 2}}

apart {a try that cannot set its variable quotes no command} {
    set a(1) 1
    catch {try {error x} on error a {}}
    set errorInfo
} {can't set "a": variable is array}

apart {a syntax error quotes no part of a wide character} {
    catch "list {a}\u4e2d b"
    lindex [split $errorInfo \n] 2
} {"list {a}"}

apart {the words of an expanded list have lines of their own} {
    sourced "proc p {} {\n{*}{\n\nif 1\n{where}}}\np"
} {{source 5}}

apart {arms that are not in braces have lines of their own} {
    sourced "switch b {\na where\nb -\nc \"where\"\nd where}"
} {{source 4}}

apart {some commands lose track of where their script was written} {
    sourced "\nproc p {} {\neval {where}\nuplevel 1 {\nwhere}\ntime {where;#1}\nnamespace inscope :: {where;#2}\ncase a a {where;#3}}\np"
} {{source 3} {eval 2} {eval 1} {eval 1} {eval 1}}

apart {a script that one procedure hands to another is followed only on request} {
    sourced "proc run s {uplevel 1 \$s}\nproc p {} {\nrun {\nwhere}}\np\ninterp debug {} -frame 1\np"
} {{eval 2} {source 4}}

apart {a lambda forgets its continuation lines} {
    sourced "apply {{} {where;\\\nwhere\nwhere}}"
} {{source 1} {source 1} {source 2}}

apart {a try with no handler is no level of its own} {
    expr {[try {info frame} finally {}] - [info frame]}
} 0

apart {incr says what it was reading only if it looks the variable up} {
    lmap script {{set a 1; incr a(k)} {set a 1; set name a(k); incr $name}} {
        catch {apply [list {} $script]}
        string match {*(reading value*} $errorInfo
    }
} {0 1}

apart {array set words its refusal by how the array is named} {
    lmap script {{set a 1; array set a {k 1}} {set a 1; set name a; array set $name {k 1}}} {
        attempt {apply [list {} $script]}
    }
} {{1 {can't array set "a": variable isn't array}} {1 {can't set "a(k)": variable isn't array}}}

apart {the error stack begins with the instruction of error and throw} {
    lmap script {{error "a $tcl_version"} {throw {A B} c} {error a {} C}} {
        catch $script
        lrange [info errorstack] 0 1
    }
} {{INNER {returnImm {a 8.6} {}}} {INNER {returnImm c {-errorcode {A B}}}} {INNER {returnImm a {-errorinfo {} -errorcode C}}}}

apart {a function is called by the command whose expression has it} {
    proc tcl::mathfunc::caller {} {lrange [info frame -1] 0 end-4}
    proc p {} {
        set computed caller()
        list [dict get [expr {caller()}] cmd] [expr $computed]
    }
    p
} {{expr {caller()}} {type eval cmd {}}}

apart {a catch with no variable is no level of its own} {
    catch {set inner [info frame]}
    expr {$inner - [info frame]}
} 0

apart {a compiled catch sets its options first} {
    set script {foreach name {r o} {trace add variable $name write log}; catch {} r o}
    apply [list {} $script]
    eval $script
    lmap entry $log {lindex $entry 0}
} {o r r o}

apart {the error code of a local has its name if that is looked up} {
    lmap script {
        {unset a} {set n a; unset $n} {set n a; append $n} {set a 1; set a(k) 1} {set a 1; set n a(k); lappend $n 1}
        {set a 1; regexp . x a(k)}
    } {lindex [failure {apply [list {} $script]}] 1}
} {{TCL UNSET VARNAME} {TCL LOOKUP VARNAME a} {TCL LOOKUP VARNAME a} {TCL LOOKUP VARNAME} {TCL LOOKUP VARNAME a} {TCL LOOKUP VARNAME a}}

apart {an error that is not compiled checks its code} {
    set command error
    attempt {$command a {} \{}
} {1 bad\ -errorcode\ value:\ expected\ a\ list\ but\ got\ \"\{\"}
