# Loading commands on demand. Each trusted interpreter gets these procedures when it starts. They are picked out by
# their layout, so each begins on one line and ends with a brace in the first column.

proc auto_qualify {cmd namespace} {
    set isQualified [regsub -all {::+} $cmd :: cmd]
    if {[string match ::* $cmd]} {
        # Indexes name a global command without its colons.
        return [list [expr {$isQualified > 1 ? $cmd : [string range $cmd 2 end]}]]
    }
    set global [expr {$isQualified ? "::$cmd" : "$cmd"}]
    if {$namespace eq "::"} {return [list $global]}
    list ${namespace}::$cmd $global
}

proc auto_load {cmd {namespace {}}} {
    if {$namespace eq ""} {set namespace [uplevel 1 {::namespace current}]}
    set names [list {*}[auto_qualify $cmd $namespace] $cmd]
    foreach indexesRead {0 1} {
        if {$indexesRead && ![auto_load_index]} break
        foreach name $names {
            if {![info exists ::auto_index($name)]} continue
            namespace eval :: $::auto_index($name)
            if {[namespace which -command $name] ne ""} {return 1}
        }
    }
    return 0
}

# For `unknown`: loads a command, and leaves errorInfo and errorCode as they were.
proc ::tcl::AutoLoad {name namespace} {
    set ::tcl::Loading($name) {}
    set saved {}
    foreach variable {::errorInfo ::errorCode} {if {[info exists $variable]} {lappend saved $variable [set $variable]}}
    set code [catch {::auto_load $name $namespace} result options]
    if {$code == 1} {dict append options -errorinfo "\n    (autoloading \"$name\")"}
    # The mark outlasts the `return`. If that is the missing command, loading would start over at every depth.
    if {$code != 0} {try {return -options $options $result} finally {unset ::tcl::Loading($name)}}
    unset ::tcl::Loading($name)
    foreach {variable value} $saved {set $variable $value}
    return $result
}

# The options with which `unknown` passes on the outcome of a command that it has loaded and called.
proc ::tcl::AsIfCalledDirectly {result options} {
    dict incr options -level
    if {[dict get $options -code] != 1 || ![dict exists $options -errorinfo]} {return $options}
    regsub {^(.*)\n    (?:while executing|invoked from within)\n".*"\n    \("uplevel" body line 1\)\n[^(]*$} \
        [dict get $options -errorinfo] {\1} trace
    if {$trace eq $result} {dict unset options -errorinfo} else {dict set options -errorinfo $trace}
}

proc auto_load_index {} {
    global auto_index auto_path
    if {![info exists auto_path]} {return 0}
    if {[info exists ::tcl::auto_oldpath] && $::tcl::auto_oldpath eq $auto_path} {return 0}
    set ::tcl::auto_oldpath $auto_path
    # Scripts take newer commands away to try their own, so a look-up that fails needs none of them.
    for {set at [llength $auto_path]} {[incr at -1] >= 0} {} {
        set dir [lindex $auto_path $at]
        # A parent may have hidden `file`.
        if {[catch {file join $dir tclIndex} index]} continue
        if {[interp issafe]} {
            catch {source $index}
            continue
        }
        if {![file isfile $index] || ![file readable $index]} continue
        set channel [open $index]
        set code [catch {split [read $channel] \n} lines]
        close $channel
        if {$code != 0} {error $lines}
        set header [lindex $lines 0]
        set lines [lrange $lines 1 end]
        if {$header eq "# Tcl autoload index file, version 2.0"} {
            eval [join $lines \n]
        } elseif {$header eq "# Tcl autoload index file: each line identifies a Tcl"} {
            foreach line $lines {
                if {[string match #* $line] || [llength $line] != 2} continue
                set auto_index([lindex $line 0]) [list source [file join $dir [lindex $line 1]]]
            }
        } else {
            error "$index isn't a proper Tcl index file"
        }
    }
    foreach {library names} {
        search {tclPkgUnknown tclPkgSetup ::tcl::tm::UnknownHandler ::tcl::tm::path ::tcl::tm::roots}
        search {::tcl::tm::add ::tcl::tm::list ::tcl::tm::remove ::tcl::Pkg::BundledFolders}
        history history
        parray parray
        safe-base {::safe::interpCreate ::safe::interpInit ::safe::interpConfigure ::safe::interpDelete}
        safe-base {::safe::interpAddToAccessPath ::safe::interpFindInAccessPath ::safe::setLogCmd}
        indexing {auto_reset auto_mkindex auto_mkindex_old tcl_findLibrary pkg_mkIndex ::pkg::create ::tcl::Pkg::Create}
        indexing {::auto_mkindex_parser::init ::auto_mkindex_parser::command ::auto_mkindex_parser::hook}
        indexing {::auto_mkindex_parser::slavehook ::auto_mkindex_parser::fullname}
        words {tcl_endOfWord tcl_startOfNextWord tcl_startOfPreviousWord tcl_wordBreakAfter tcl_wordBreakBefore}
    } {
        foreach name $names {set auto_index($name) [list ::tcl::LoadLibrary $library]}
    }
    return 1
}

proc auto_import {pattern} {
    auto_load_index
    foreach qualified [auto_qualify $pattern [uplevel 1 {::namespace current}]] {
        foreach name [array names ::auto_index $qualified] {
            if {[namespace qualifiers $name] ne [namespace qualifiers $qualified]} continue
            if {[namespace which -command $name] eq ""} {namespace eval :: $::auto_index($name)}
        }
    }
}

proc auto_execok {name} {
    global auto_execs env tcl_platform
    if {[info exists auto_execs($name)]} {return $auto_execs($name)}
    set candidates {}
    if {[llength [file split $name]] != 1} {
        lappend candidates $name
    } elseif {[info exists env(PATH)]} {
        foreach dir [split $env(PATH) $tcl_platform(pathSeparator)] {
            lappend candidates [file join [expr {$dir eq "" ? "." : "$dir"}] $name]
        }
    }
    set suffixes [expr {$tcl_platform(platform) eq "windows" ? {.com .exe .bat .cmd {}} : {{}}}]
    foreach candidate $candidates {
        foreach suffix $suffixes {
            set path $candidate$suffix
            if {[file executable $path] && ![file isdirectory $path]} {return [set auto_execs($name) [list $path]]}
        }
    }
    set auto_execs($name) {}
}

proc tclLog {string} {
    catch {puts stderr $string}
}
