set prelude $writeProc
append prelude {
    proc entries {name} {
        set channel [open $name]
        try {regexp -all -inline -line {^[^#\n].*} [read $channel]} finally {close $channel}
    }
    proc indexed {} {lmap line [entries tclIndex] {lindex [regexp -inline {auto_index\((.*)\)} $line] 1}}
    proc tclLog {message} {lappend ::log $message}
}

apart "auto_mkindex gets past variables, and takes them literally in names" {
    write a.tcl {set x $y; proc $z {} {}; namespace eval n {proc {a b} {} {}; namespace ensemble create}}
    auto_mkindex .
    indexed
} {{\$z} {::n::a\ b} n}

apart "auto_mkindex_old takes the lines that begin with proc" {
    write a.tcl "proc a {} {}\n proc b {} {}\nproc n::c {} {}"
    auto_mkindex_old .
    indexed
} {a ::n::c}

apart "an extension's commands can be indexed, and imported" {
    auto_mkindex_parser::command x::widget {name args} {indexEntry $name}
    write a.tcl {widget a; x::widget b; namespace import x::*; namespace eval n {widget c}}
    write b.tcl {widget d}
    auto_mkindex .
    indexed
} {b ::n::c}

apart "pkg_mkIndex -verbose tells of each step, and imports are not offered" {
    write a.tcl {package provide a 1; namespace eval n {namespace export q; proc q {} {}}; namespace import n::q}
    pkg_mkIndex -lazy -verbose .
    set log
} {{successful sourcing of a.tcl} {commands provided were ::n::q} {packages provided were {a 1}} {processed a.tcl}}

apart "a package's index runs in the global namespace" {
    write d/pkgIndex.tcl {package ifneeded d 1 [list package provide d 1]; log [namespace current]}
    lappend auto_path [pwd]
    list [package require d] $log
} {1 ::}

apart "what auto_reset deletes is loaded again" {
    history add a
    auto_reset
    list [info procs history] [history nextid]
} {{} 1}

apart "an event that was never added cannot be done again" {
    history add {list a}
    list [catch {history redo -2}] [history event 0]
} {1 {list a}}

apart "a new loadcmd is called, but no catalog is read again" {
    package require msgcat
    write ROOT.msg {log read}
    msgcat::mclocale {}
    msgcat::mcloadedlocales clear
    msgcat::mcload .
    list [msgcat::mcpackageconfig set loadcmd {log called}] $log
} {0 {read {called {}}}}

apart "a command is unknown even if file is hidden" {
    interp hide {} file
    list [attempt file] [attempt none]
} {{1 {invalid command name "file"}} {1 {invalid command name "none"}}}

refuses {unload {} P} {package "P" is loaded statically and cannot be unloaded}
refuses {load x P none} {could not find interpreter "none"}

gives {zlib::pkgconfig list} zlibVersion
refuses {zlib::pkgconfig get constructor} {key not known}

apart "a command is unknown even without the newer commands" {
    foreach name {lmap lreverse lassign try} {rename $name {}}
    list [attempt none] [attempt lmap]
} {{1 {invalid command name "none"}} {1 {invalid command name "lmap"}}}
