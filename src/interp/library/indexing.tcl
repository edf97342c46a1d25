# Writing the index files that auto_load and `package require` read.

proc auto_reset {} {
    foreach name [array names ::auto_index] {
        if {[namespace which $name] ne ""} {rename $name {}}
    }
    unset -nocomplain ::auto_execs ::auto_index ::tcl::auto_oldpath
    if {![info exists ::auto_path] || ![string is list $::auto_path]} {set ::auto_path [list [info library]]}
}

proc tcl_findLibrary {basename version patch initScript enVarName varName} {
    upvar #0 $varName library
    if {[info exists library] && $library ne ""} {
        set folders [list $library]
    } else {
        set folders {}
        if {[info exists ::env($enVarName)]} {lappend folders $::env($enVarName)}
        foreach root $::auto_path {lappend folders [file join $root $basename$version]}
    }
    set errors ""
    foreach library $folders {
        set file [file join $library $initScript]
        if {![interp issafe] && ![file exists $file]} continue
        if {![catch {uplevel #0 [list source $file]} message options]} return
        append errors "$file: $message\n[dict get $options -errorinfo]\n"
    }
    unset -nocomplain library
    error "Can't find a usable $initScript in the following directories: \n    $folders\n\n$errors\n\nThis\
        probably means that $basename wasn't installed properly.\n"
}

namespace eval ::tcl::Index {
    proc Files {dir patterns} {lsort [glob -directory $dir -tails -types f -- {*}$patterns]}

    proc Write {path lines} {
        set channel [open $path w]
        try {puts -nonewline $channel [join $lines \n]} finally {close $channel}
    }

    # Writes the tclIndex of `dir`, in which `describe` is called for the lines of each file.
    proc WriteCommands {dir patterns describe} {
        set home [pwd]
        cd $dir
        try {
            if {[llength $patterns] == 0} {set patterns *.tcl}
            set entries [lmap file [Files . $patterns] {$describe $file}]
            Write tclIndex [list "# Tcl autoload index file, version 2.0" \
                "# Written by auto_mkindex: where each command is defined." "" [join $entries ""]]
        } finally {
            cd $home
        }
    }

    proc LinesThatBeginWithProc {file} {
        set channel [open $file]
        try {set script [read $channel]} finally {close $channel}
        join [lmap {_ name} [regexp -all -inline -line {^proc[ \t]+([^ \t]*)} $script] {
            set name [lindex [auto_qualify $name ::] 0]
            string cat "set [list auto_index($name)] \[list source \[file join \$dir [list $file]\]\]\n"
        }] ""
    }

    # Sources or loads a file in a new interpreter. Gives the packages that it provides and the commands that it offers.
    proc Examine {action path} {
        set trial [interp create]
        try {
            $trial eval {
                rename package ::tcl::package
                proc package {subcommand args} {
                    if {$subcommand ne "require"} {tailcall ::tcl::package $subcommand {*}$args}
                }
                proc unknown args {}
                proc ::tcl::Offered {namespace} {
                    set patterns [expr {$namespace eq "::" ? "*" : [namespace eval $namespace {::namespace export}]}]
                    set prefix [string trimright $namespace :]::
                    set names [concat {*}[lmap pattern $patterns {info commands $prefix$pattern}]]
                    set names [lmap name $names {if {[namespace origin $name] ne $name} continue; set name}]
                    concat $names {*}[lmap child [namespace children $namespace] {::tcl::Offered $child}]
                }
            }
            set survey {list [package names] [::tcl::Offered ::]}
            lassign [$trial eval $survey] oldPackages oldCommands
            $trial eval [list $action $path]
            lassign [$trial eval $survey] packages commands
            list [lmap name $packages {
                set version [$trial eval [list package provide $name]]
                if {$name in $oldPackages || $version eq ""} continue
                list $name $version
            }] [lsort [lmap name $commands {
                if {$name in $oldCommands} continue
                lindex [auto_qualify $name ::] 0
            }]]
        } finally {
            interp delete $trial
        }
    }
}

proc auto_mkindex {dir args} {
    if {[interp issafe]} {error "can't generate index within safe interpreter"}
    auto_mkindex_parser::init
    try {::tcl::Index::WriteCommands $dir $args ::auto_mkindex_parser::mkindex} finally auto_mkindex_parser::cleanup
}

proc auto_mkindex_old {dir args} {
    ::tcl::Index::WriteCommands $dir $args ::tcl::Index::LinesThatBeginWithProc
}

proc pkg_mkIndex {args} {
    set usage {"pkg_mkIndex ?-direct? ?-lazy? ?-load pattern? ?-verbose? ?--? dir ?pattern ...?"}
    if {[llength $args] == 0} {return -code error "wrong # args: should be\n$usage"}
    set isLazy 0
    set tell list
    while {[string match -* [lindex $args 0]]} {
        set args [lassign $args flag]
        switch -- $flag {
            -- break
            -direct {}
            -lazy {set isLazy 1}
            -verbose {set tell tclLog}
            -load {set args [lassign $args preloaded]}
            default {return -code error "unknown flag $flag: should be\n$usage"}
        }
    }
    set patterns [lassign $args dir]
    if {[llength $patterns] == 0} {set patterns [list *.tcl *[info sharedlibextension]]}
    set sources {}
    foreach file [::tcl::Index::Files $dir $patterns] {
        if {$file eq "pkgIndex.tcl"} continue
        if {[info exists preloaded]} {
            $tell "currently loaded packages: '[info loaded]'"
            $tell "trying to load all packages matching $preloaded"
            $tell "warning: no packages are currently loaded, nothing"
            $tell "can possibly match '$preloaded'"
        }
        set action [expr {[file extension $file] eq [info sharedlibextension] ? "load" : "source"}]
        if {[catch {::tcl::Index::Examine $action [file join $dir $file]} examined]} {
            $tell "warning: error while [string trimright $action e]ing $file: $examined"
            continue
        }
        lassign $examined packages commands
        $tell "successful sourcing of $file"
        if {$isLazy} {$tell "commands provided were $commands"} else {set commands {}}
        $tell "packages provided were $packages"
        if {[llength $packages] > 1} {tclLog "warning: \"$file\" provides more than one package ($packages)"}
        foreach package $packages {dict lappend sources $package -source [list $file $commands]}
        $tell "processed $file"
    }
    set lines [list "# Tcl package index file, version 1.1" "# Written by pkg_mkIndex. \$dir is this file's folder." ""]
    foreach package [lsort [dict keys $sources]] {
        lassign $package name version
        lappend lines [::tcl::Pkg::Create -name $name -version $version {*}[dict get $sources $package]]
    }
    ::tcl::Index::Write [file join $dir pkgIndex.tcl] [list {*}$lines ""]
}

namespace eval ::tcl::Pkg {}
interp alias {} ::pkg::create {} ::tcl::Pkg::Create

proc ::tcl::Pkg::Create {args} {
    set usage "[lindex [info level 0] 0] -name packageName -version packageVersion?-load {filename ?{procs}?}? ...\
        ?-source {filename ?{procs}?}? ..."
    if {[llength $args] < 6} {error "wrong # args: should be \"$usage\""}
    array set given {-name {} -version {} -load {} -source {}}
    for {set at 0} {$at < [llength $args]} {incr at 2} {
        set option [lindex $args $at]
        if {![info exists given($option)]} {error "unknown option \"$option\": should be \"$usage\""}
        if {$at + 1 == [llength $args]} {error "value for \"$option\" missing: should be \"$usage\""}
        lappend given($option) [lindex $args $at+1]
    }
    foreach option {-name -version} {
        if {[lindex $given($option) end] eq ""} {error "value for \"$option\" missing: should be \"$usage\""}
    }
    if {"$given(-load)$given(-source)" eq ""} {error "at least one of -load and -source must be given"}
    set package [list [lindex $given(-name) end] [lindex $given(-version) end]]
    set steps {}
    set lazy {}
    foreach kind {load source} {
        foreach entry $given(-$kind) {
            lassign $entry file commands
            if {[llength $commands] > 0} {
                lappend lazy [list $file $kind $commands]
            } else {
                lappend steps "\[list $kind \[file join \$dir [list $file]\]\]"
            }
        }
    }
    if {[llength $lazy] > 0} {lappend steps "\[list tclPkgSetup \$dir $package [list $lazy]\]"}
    return "package ifneeded $package [join $steps \\n]"
}
