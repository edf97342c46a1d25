# What a child of the Safe Base has in place of the commands that reach outside it.

namespace eval ::safe {
    proc InstallAliases {child} {
        foreach {name handler} {source Source load Load exit interpDelete glob Glob encoding Encoding} {
            interp alias $child $name {} ::safe::$handler $child
        }
        foreach hidden [lsearch -all -inline [interp hidden $child] tcl:file:*] {
            set part [lindex [split $hidden :] end]
            interp alias $child ::tcl::file::$part {} ::safe::File $part
        }
        interp alias $child ::tcl::info::nameofexecutable {} ::apply {{} {}}
    }

    # Fails the alias. The log gets the reason, and the child only `message`.
    proc Refuse {child reason {message {permission denied}} {errorCode NONE}} {
        Log $child $reason
        return -level 2 -code error -errorcode $errorCode $message
    }

    proc ReadScript {path options} {
        # In full, since `open` takes a name that begins with a bar for a pipeline.
        set channel [open [file normalize $path]]
        try {
            chan configure $channel -eofchar \x1a {*}$options
            regsub {^\ufeff} [read $channel] {}
        } finally {
            close $channel
        }
    }

    proc Source {child args} {
        if {[llength $args] != ([lindex $args 0] eq "-encoding" ? 3 : 1)} {
            set usage {wrong # args: should be "source ?-encoding E? fileName"}
            Refuse $child "$usage ($args)" $usage
        }
        if {[lindex $args 1] eq "identity"} {Refuse $child "attempt to use the identity encoding"}
        set name [lindex $args end]
        if {[catch {AccessibleFile $child $name} path]} {Refuse $child $path}
        if {![file readable $path]} {
            set reason [expr {[file exists $path] ? "not readable" : "no such file or directory"}]
            Refuse $child $path:$reason $reason {POSIX EACCES}
        }
        if {[catch {ReadScript $path [lrange $args 0 end-1]} script]} {Refuse $child $script "script error"}
        set outer [interp eval $child {::tcl::info::script}]
        interp eval $child [list ::tcl::info::script $name]
        set code [catch {interp eval $child $script} result options]
        if {[interp exists $child]} {interp eval $child [list ::tcl::info::script $outer]}
        if {$code == 1} {Refuse $child $result $result}
        if {$code == 2} {return -options $options $result}
        return -code $code $result
    }

    proc Load {child file args} {
        lassign $args package target
        set settings [Managed $child]
        set attempt "(trying to load $package to $target)"
        if {[llength $args] > 2} {
            set message "load error: too many arguments"
            Refuse $child "$message ([llength $args]) {$file $args}" $message
        }
        if {$target ne "" && ![dict get $settings -nested]} {
            Refuse $child "loading to a sub interp (nestedok) disabled $attempt" "permission denied (nested load)"
        }
        if {$file ne ""} {
            if {[catch {AccessibleFile $child $file} reason]} {Refuse $child $reason "permission denied (path)"}
        } elseif {$package eq ""} {
            set message "load error: empty filename and no package name"
            Refuse $child $message $message
        } elseif {![dict get $settings -statics]} {
            Refuse $child "static packages loading disabled $attempt" "permission denied (static package)"
        }
        # With the name as the child wrote it, since it only serves to word the failure.
        catch {interp invokehidden $child load -- $file $package $target} reason
        set message "load of binary library for package $package failed: $reason"
        Refuse $child $message $message
    }

    # A pattern may have wildcards only in its last part, except for the one that finds the packages' indexes.
    proc AccessiblePatterns {child token patterns} {
        concat {*}[lmap pattern $patterns {
            if {$pattern eq "*/pkgIndex.tcl"} {
                lmap folder [Subfolders [Translate $child $token]] {
                    if {![IsAccessible $child $folder]} continue
                    regsub -all {[][*?{}\\]} [file tail $folder]/pkgIndex.tcl {\\&}
                }
            } else {
                if {[regexp {^(.*)/} $pattern -> folder]} {AccessibleFolder $child $token/$folder}
                if {[regexp {[\\\{]|\.\.|(^|/)\.|[*?\[].*/} $pattern]} {
                    error "invalid characters in path $token/$pattern"
                }
                list $pattern
            }
        }]
    }

    proc Glob {child args} {
        Log $child "GLOB ! $args" NOTICE
        set options {}
        while {[string match -* [lindex $args 0]]} {
            set args [lassign $args option]
            switch -- $option {
                -- break
                -nocomplain - -tails {lappend options $option}
                -join {set isJoined 1}
                -types - -type {set args [lassign $args types]; lappend options -types $types}
                -directory {
                    if {[info exists token]} {return -code error {"-directory" cannot be used with "-path"}}
                    set args [lassign $args token]
                }
                default {
                    set message "Safe base rejecting glob option '$option'"
                    Refuse $child $message $message
                }
            }
        }
        if {[info exists isJoined]} {set args [list [join $args /]]}
        try {
            if {![info exists token]} {error "option -directory must be supplied"}
            set folder [AccessibleFolder $child $token]
            set patterns [AccessiblePatterns $child $token $args]
        } on error reason {
            if {"-nocomplain" in $options} {return [Log $child $reason]}
            Refuse $child $reason
        }
        set end [lsearch -inline -exact $option --]
        Log $child "GLOB = [list {*}$options -directory $folder {*}$end {*}$patterns]" NOTICE
        if {[catch {glob {*}$options -directory $folder -- {*}$patterns} paths]} {Refuse $child $paths "script error"}
        Log $child "GLOB < $paths" NOTICE
        if {"-tails" ni $options} {
            set depth [llength [file split $folder]]
            set paths [lmap path $paths {file join $token {*}[lrange [file split $path] $depth end]}]
        }
        Log $child "GLOB > $paths" NOTICE
        return $paths
    }

    proc File {part args} {
        if {$part ni {dirname extension rootname tail}} {
            return -code error -errorcode {TCL SAFE SUBCOMMAND} "not allowed to invoke subcommand $part of file"
        }
        # So as not to show where home directories are.
        tailcall file $part {*}[lmap path $args {regsub {^~} $path ./~}]
    }

    proc Encoding {child option args} {
        if {[catch {tcl::prefix match {convertfrom convertto names system} $option} name options]} {
            return -code error -errorcode [dict get $options -errorcode] $name
        }
        if {$name eq "system" && [llength $args] > 0} {
            return -code error -errorcode {TCL WRONGARGS} {wrong # args: should be "encoding system"}
        }
        tailcall ::interp invokehidden $child encoding $name {*}$args
    }
}
