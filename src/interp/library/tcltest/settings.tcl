# tcltest: its options. Each is kept in `Option`, and is also the variable that has the name of its shortcut command.

namespace eval ::tcltest {
    namespace export bytestring cleanupTests configure customMatch debug errorChannel errorFile getMatchingFiles \
        interpreter limitConstraints loadFile loadScript loadTestedCommands mainThread makeDirectory makeFile match \
        matchDirectories matchFiles normalizeMsg normalizePath outputChannel outputFile preserveCore removeDirectory \
        removeFile restoreState runAllTests saveState singleProcess skip skipDirectories skipFiles temporaryDirectory \
        test testConstraint testsDirectory threadReap verbose viewFile workingDirectory

    variable Version 2.5.5
    variable version [package provide Tcl]
    variable patchLevel [info patchlevel]
    variable workingDirectory [expr {[interp issafe] ? "" : [pwd]}]
    variable mainThread 1
    variable outputChannel stdout
    variable errorChannel stderr
    variable tcltest [info nameofexecutable]
    # The channels that -outfile and -errfile have opened.
    variable OwnChannels {}

    # For each option: its variable, the procedure that checks a value and gives what to keep, and its default.
    variable Options [dict create \
        -asidefromdir {skipDirectories AsIs {}} \
        -constraints {ChosenConstraints AsList {}} \
        -debug {debug AsInteger 0} \
        -errfile {errorFile AsLog stderr} \
        -file {matchFiles AsIs *.test} \
        -limitconstraints {limitConstraints AsBoolean 0} \
        -load {loadScript AsScript {}} \
        -loadfile {loadFile AsScriptFile {}} \
        -match {match AsList *} \
        -notfile {skipFiles AsIs l.*.test} \
        -outfile {outputFile AsLog stdout} \
        -preservecore {preserveCore AsInteger 0} \
        -relateddir {matchDirectories AsIs *} \
        -singleproc {singleProcess AsBoolean 0} \
        -skip {skip AsList {}} \
        -testdir [list testsDirectory AsDirectory $workingDirectory] \
        -tmpdir [list temporaryDirectory AsNewDirectory $workingDirectory] \
        -verbose {verbose AsVerbosity {body error}}]

    proc AsIs {value} {return $value}
    proc AsList {value} {list {*}$value}
    proc AsInteger {value} {incr value 0}
    proc AsBoolean {value} {expr {$value && 1}}

    proc AsScript {value} {
        if {![info complete $value]} {error "invalid Tcl script: $value"}
        return $value
    }

    proc AsScriptFile {value} {
        if {$value eq ""} return
        set path [file join $::tcltest::temporaryDirectory $value]
        if {![file readable $path]} {error "\"$path\" is not readable"}
        return $path
    }

    proc AsDirectory {value} {
        set path [file join [pwd] $value]
        if {![file exists $path]} {error "\"$path\" does not exist"}
        if {![file isdirectory $path]} {error "\"$path\" is not a directory"}
        if {![file readable $path]} {error "\"$path\" is not readable"}
        return $path
    }

    proc AsNewDirectory {value} {
        if {![file exists $value]} {file mkdir [file join [pwd] $value]}
        set path [AsDirectory $value]
        if {$path ne $::tcltest::workingDirectory && ![file writable $path]} {error "\"$path\" is not writeable"}
        return $path
    }

    proc AsLog {value} {
        expr {$value in {stdout stderr} ? $value : [file join $::tcltest::temporaryDirectory $value]}
    }

    proc AsVerbosity {value} {
        set levels {body b pass p skip s start t error e line {} msec m usec u}
        if {[llength $value] != 1 || [dict exists $levels $value]} {
            return [lmap level $value {if {![dict exists $levels $level]} continue; set level}]
        }
        set byLetter [lreverse $levels]
        lmap letter [split $value {}] {if {![dict exists $byLetter $letter]} continue; dict get $byLetter $letter}
    }

    # `target` is a channel, or a file to append to.
    proc Redirect {stream target} {
        variable OwnChannels
        upvar #0 ::tcltest::$stream channel
        set previous $channel
        if {$target in [list stdout stderr {*}[chan names]]} {
            set channel $target
        } else {
            set channel [open $target a]
            lappend OwnChannels $channel
        }
        if {$previous ni $OwnChannels || $previous in [list $::tcltest::outputChannel $::tcltest::errorChannel]} return
        set OwnChannels [lsearch -all -inline -exact -not $OwnChannels $previous]
        close $previous
    }

    proc Alternatives {names} {
        if {[llength $names] < 2} {return [lindex $names 0]}
        return "[join [lrange $names 0 end-1] {, }], or [lindex $names end]"
    }

    proc FindOption {word} {
        set names [dict keys $::tcltest::Options]
        set found [expr {$word in $names ? [list $word] : [tcl::prefix all $names $word]}]
        if {[llength $found] == 1} {return [lindex $found 0]}
        if {[llength $found] == 0} {error "unknown option $word: should be one of [Alternatives $names]"}
        error "ambiguous option $word: could match [Alternatives $found]"
    }

    proc Configure {args} {
        variable Options
        variable Option
        if {[llength $args] == 0} {return [dict keys $Options]}
        for {set at 0} {$at < [llength $args]} {incr at 2} {
            set option [FindOption [lindex $args $at]]
            lassign [dict get $Options $option] name check
            if {[llength $args] == 1} {return [set ::tcltest::$name]}
            if {$at + 1 == [llength $args]} {error "missing value for option $option"}
            set value [lindex $args $at+1]
            if {[catch {{*}$check $value} accepted]} {error "invalid $option value \"$value\": $accepted"}
            set Option($option) $accepted
        }
    }

    proc configure {args} {
        if {[llength $args] > 1} StopAwaitingArguments else ReadArguments
        if {[catch {Configure {*}$args} result]} {return -code error $result}
        return $result
    }

    proc Shortcut {option call} {
        ReadArguments
        if {[llength $call] > 1} {configure $option [lindex $call 1]}
        configure $option
    }

    apply {{} {
        dict for {option entry} $::tcltest::Options {
            lassign $entry name - default
            set ::tcltest::Option($option) $default
            upvar #0 ::tcltest::Option($option) ::tcltest::$name
            if {$option ne "-constraints"} {proc $name {{value {}}} "Shortcut $option \[info level 0\]"}
        }
    } ::tcltest}

    # Older suites set the variables, which has the same effect as `configure`.
    proc Apply {option args} {
        set value $::tcltest::Option($option)
        switch -- $option {
            -outfile {Redirect outputChannel $value}
            -errfile {Redirect errorChannel $value}
            -loadfile {if {$value ne ""} {set ::tcltest::loadScript [ReadFile $value {}]}}
            default ApplyChosenConstraints
        }
    }

    apply {{} {
        foreach option {-constraints -errfile -limitconstraints -loadfile -outfile} {
            trace add variable ::tcltest::Option($option) write [list ::tcltest::Apply $option]
        }
    }}

    proc outputChannel {{filename {}}} {
        ReadArguments
        if {$filename ne ""} {Redirect outputChannel $filename}
        return $::tcltest::outputChannel
    }

    proc errorChannel {{filename {}}} {
        ReadArguments
        if {$filename ne ""} {Redirect errorChannel $filename}
        return $::tcltest::errorChannel
    }

    proc interpreter {{interp {}}} {
        if {[llength [info level 0]] > 1} {set ::tcltest::tcltest $interp}
        return $::tcltest::tcltest
    }

    proc workingDirectory {{dir {}}} {
        variable workingDirectory
        if {$dir ne ""} {set workingDirectory [file join [pwd] $dir]}
        return $workingDirectory
    }
    trace add variable workingDirectory write {apply {args {cd $::tcltest::workingDirectory}}}

    proc loadTestedCommands {} {uplevel 1 [loadScript]}

    proc loadIntoChildInterpreter {child args} {
        interp eval $child [list set ::argv $args]
        interp eval $child {package require tcltest}
        interp alias $child ::tcltest::AddToParent {} ::tcltest::AddCounts
    }

    # There is only one thread.
    proc mainThread {{new {}}} {
        if {[llength [info level 0]] > 1} {set ::tcltest::mainThread $new}
        return $::tcltest::mainThread
    }

    proc threadReap {} {return 1}

    proc Debug {level message} {
        if {$::tcltest::debug >= $level} {puts $message}
    }

    proc PrintError {message} {
        set lead "Error:  "
        set line ""
        foreach word [split $message " "] {
            if {$line ne "" && [string length "$lead$line $word"] >= 80} {
                puts [errorChannel] $lead$line
                lassign [list [string repeat " " [string length $lead]] $word] lead line
            } else {
                append line [expr {$line eq "" ? "" : " "}] $word
            }
        }
        puts [errorChannel] $lead$line
        flush [errorChannel]
    }

    proc MatchesAny {patterns name} {
        foreach pattern $patterns {
            if {[string match $pattern $name]} {return 1}
        }
        return 0
    }
}
