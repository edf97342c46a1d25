# tcltest: running one test and reporting it.

namespace eval ::tcltest {
    variable numTests
    array set numTests {Total 0 Passed 0 Skipped 0 Failed 0}
    variable skippedBecause
    array set skippedBecause {}
    # Tests within tests are not counted.
    variable testLevel 0
    variable Matchers {exact {::string equal} glob {::string match} regexp {::regexp --}}
    variable Defaults {
        -body {} -cleanup {} -constraints {} -errorCode * -match exact -result {} -returnCodes {0 2} -setup {}
    }

    # Every test ends here, and nothing else prints or counts its result: a test runner replaces or traces this.
    # `outcome` is a dict:
    #   name, description
    #   status        Passed, Failed or Skipped
    #   isNested      whether it ran inside another test
    #   file, line    where the test is written, if that is known and wanted; else empty
    #   reason        if skipped: the constraint, userSpecifiedSkip or userSpecifiedNonMatch
    #   microseconds  if run and timed
    #   body, faults  if run: its script, and the lines that say what went wrong
    proc Report {outcome} {
        variable verbose
        set out $::tcltest::outputChannel
        dict with outcome {}
        if {!$isNested} {
            incr ::tcltest::numTests(Total)
            incr ::tcltest::numTests($status)
        }
        if {$status eq "Failed"} {set ::tcltest::currentFailure true}
        if {$status eq "Skipped"} {
            set isByName [expr {$reason in {userSpecifiedSkip userSpecifiedNonMatch}}]
            if {!$isNested && (!$isByName || $::tcltest::debug >= 1)} {incr ::tcltest::skippedBecause($reason)}
            if {!$isByName && $reason ne "userSpecifiedLimitConstraint" && "skip" in $verbose} {puts $out "++++ $name SKIPPED: $reason"}
            return
        }
        if {[info exists microseconds] && "usec" in $verbose} {puts $out "++++ $name took $microseconds \u00b5s"}
        if {[info exists microseconds] && "msec" in $verbose} {
            puts $out "++++ $name took [expr {round($microseconds / 1000.0)}] ms"
        }
        if {$status eq "Passed"} {
            if {!$isNested && "pass" in $verbose} {puts $out "++++ $name PASSED"}
            return
        }
        set title "$name [string trim $description]"
        puts $out "\n"
        if {"line" in $verbose && $file ne ""} {puts $out "$file:$line: error: test failed: $title"}
        puts $out "==== $title FAILED"
        if {"body" in $verbose && $body ne ""} {puts $out "==== Contents of test case:\n$body"}
        puts $out "[join $faults \n]\n==== $name FAILED\n"
        flush $out
    }

    # A test runner may take over running each setup, body and cleanup by defining `Stage stage outcome script`, and finds
    # the faults so far in `outcome`.
    proc HasRunner {} {expr {[namespace which ::tcltest::Stage] ne ""}}

    # Ends a setup or a body, and counts its test as skipped.
    proc Skip {reason} {return -code error -errorcode BYPASS-SKIPPED-TEST $reason}

    proc IsSkip {code options} {expr {$code == 1 && [dict get $options -errorcode] eq "BYPASS-SKIPPED-TEST"}}

    # A suite may define SetupTest, EvalTest or CleanupTest to run that kind of script itself.
    proc Hooked {hook script} {
        if {[namespace which ::tcltest::$hook] eq ""} {return $script}
        list ::tcltest::$hook $script
    }

    proc customMatch {mode script} {
        if {![info complete $script]} {return -code error "invalid customMatch script; can't evaluate after completion"}
        dict set ::tcltest::Matchers $mode $script
        return $script
    }

    # Options in one braced argument: a word that is not itself braced is substituted, `level` levels up.
    proc SplitOptions {text level} {
        set words {}
        set word ""
        foreach piece [regexp -all -inline {\s+|(?:[^\s\\]|\\.?)+} $text] {
            if {![string is space $piece] || ($word ne "" && ![info complete "list $word"])} {
                append word $piece
            } elseif {$word ne ""} {
                lappend words $word
                set word ""
            }
        }
        concat {*}[lmap word [lappend words $word] {uplevel $level "::list $word"}]
    }

    proc ReadTest {words} {
        if {[llength $words] == 1} {
            set words [SplitOptions [lindex $words 0] 3]
        } elseif {[llength $words] > 0 && ![string match -* [lindex $words 0]]} {
            if {[llength $words] > 3} {error {wrong # args: should be "test name desc ?options?"}}
            lassign [lreverse $words] result body constraints
            return [dict replace $::tcltest::Defaults -constraints $constraints -body $body -result $result]
        }
        set options $::tcltest::Defaults
        foreach {option value} $words {
            if {![dict exists $options $option] && $option ni {-output -errorOutput}} {
                error "bad option \"$option\": must be [Alternatives [lsort [list {*}[dict keys $options] -output -errorOutput]]]"
            }
            dict set options $option $value
        }
        set mode [dict get $options -match]
        if {![dict exists $::tcltest::Matchers $mode]} {
            error "bad -match value \"$mode\": must be [Alternatives [lsort [dict keys $::tcltest::Matchers]]]"
        }
        set codes [string map -nocase {ok 0 normal 0 error 1 return 2 break 3 continue 4} [dict get $options -returnCodes]]
        if {[dict get $options -errorCode] ne "*" && 1 ni $codes} {set codes 1}
        dict set options -returnCodes $codes
    }

    proc ReasonToSkip {name constraints} {
        if {[MatchesAny $::tcltest::skip $name]} {return userSpecifiedSkip}
        if {[llength $::tcltest::match] > 0 && ![MatchesAny $::tcltest::match $name]} {return userSpecifiedNonMatch}
        UnmetConstraint $constraints
    }

    proc StageFaults {stage code message options} {
        if {$code == 0} return
        set faults [list "---- Test $stage failed:\n$message"]
        if {$code != 1} {return $faults}
        lappend faults "---- errorInfo($stage): [dict get $options -errorinfo]" \
            "---- errorCode($stage): [dict get $options -errorcode]"
    }

    proc MatchFaults {noun mode expected actual} {
        set call "[dict get $::tcltest::Matchers $mode] [list $expected $actual]"
        if {[catch {uplevel #0 $call} answer]} {return [list "---- Error testing [string tolower $noun]: $answer"]}
        if {[catch {AsBoolean $answer} isMatch]} {
            return [list "---- Error testing [string tolower $noun]: Invalid result from `-match $mode' command: $isMatch"]
        }
        if {!$isMatch} {list "---- $noun was:\n$actual" "---- $noun should have been ($mode matching):\n$expected"}
    }

    proc BodyFaults {wanted code result options} {
        set codes [dict get $wanted -returnCodes]
        if {$code ni $codes} {
            set how [switch -- $code {
                0 {list completed normally}
                1 {list generated error}
                2 - 3 - 4 {list generated [lindex {return break continue} $code-2] exception}
                default {list generated exception}
            }]
            set faults [list "---- Test $how; Return code was: $code" "---- Return code should have been one of: $codes"]
            if {$code != 1 || "error" ni $::tcltest::verbose} {return $faults}
            return [lappend faults "---- errorInfo: [dict get $options -errorinfo]" \
                "---- errorCode: [dict get $options -errorcode]"]
        }
        set faults [MatchFaults Result [dict get $wanted -match] [dict get $wanted -result] $result]
        if {$code != 1 || [string match [dict get $wanted -errorCode] [dict get $options -errorcode]]} {return $faults}
        lappend faults "---- Error code was: '[dict get $options -errorcode]'" \
            "---- Error code should have been: '[dict get $wanted -errorCode]'"
    }

    proc OutputFaults {wanted captured} {
        concat {*}[lmap {stream noun} {-output Output -errorOutput {Error output}} {
            if {![dict exists $wanted $stream]} continue
            MatchFaults $noun [dict get $wanted -match] [dict get $wanted $stream] [dict get $captured $stream]
        }]
    }

    # A body runs below these two, since scripts see their names in `info frame`.
    proc Eval {script {ignoreOutput 1}} {
        if {!$ignoreOutput} StartCapture
        uplevel 1 $script
    }

    proc RunTest {outcome script} {
        set code [if {[HasRunner]} {
            catch {Stage body $outcome $script} result options
        } else {
            catch {uplevel 1 $script} result options
        }]
        list $code $result $options
    }

    proc WarnOfReuse {name} {
        variable NamesUsed
        if {[info exists NamesUsed($name)]} {puts "test name '$name' re-used; prior use in $NamesUsed($name)"}
        set NamesUsed($name) [info script]
    }

    proc CoreFaults {name} {
        set core [file join [workingDirectory] core]
        if {![file exists $core]} return
        if {$::tcltest::preserveCore < 2} {return [list "---- Core file produced while running test!  "]}
        set kept [file join [temporaryDirectory] core-$name]
        catch {file rename -force -- $core $kept}
        list "---- Core file produced while running test!  \nMoving file to: $kept"
    }

    proc test {name description args} {
        variable testLevel
        variable verbose
        NoteExistingFiles
        if {$::tcltest::debug >= 1} {WarnOfReuse $name}
        if {$::tcltest::debug >= 3} {puts "test $name $args"}
        if {[catch {ReadTest $args} wanted]} {return -code error $wanted}
        set hasRunner [HasRunner]
        set place {file {} line {}}
        if {$hasRunner || "line" in $verbose} {set place [dict merge $place [info frame -1]]}
        set outcome [dict create name $name description $description isNested [expr {$testLevel > 0}] \
            file [dict get $place file] line [dict get $place line]]
        set reason [ReasonToSkip $name [dict get $wanted -constraints]]
        if {$reason ne ""} {
            Report [dict replace $outcome status Skipped reason $reason]
            return
        }
        if {"start" in $verbose} {
            puts $::tcltest::outputChannel "---- $name start"
            flush $::tcltest::outputChannel
        }
        set setup [Hooked SetupTest [dict get $wanted -setup]]
        set script [dict get $wanted -body]
        set cleanup [Hooked CleanupTest [dict get $wanted -cleanup]]
        set captures [expr {[dict exists $wanted -output] || [dict exists $wanted -errorOutput]}]
        incr testLevel
        if {"usec" in $verbose || "msec" in $verbose} {set began [clock microseconds]}
        set code [if {$hasRunner} {
            catch {Stage setup $outcome $setup} message options
        } else {
            catch {uplevel 1 $setup} message options
        }]
        set faults [StageFaults setup $code $message $options]
        if {$code == 0} {
            Debug 3 "Running $name [list $script]"
            set run [list ::tcltest::RunTest $outcome [Hooked EvalTest $script]]
            lassign [uplevel 1 [list ::tcltest::Eval $run [expr {!$captures}]]] code message options
            if {$captures} {set captured [EndCapture]}
            set faults [BodyFaults $wanted $code $message $options]
            if {$captures && $code in [dict get $wanted -returnCodes]} {lappend faults {*}[OutputFaults $wanted $captured]}
        }
        if {[IsSkip $code $options]} {
            dict set outcome reason $message
            set faults {}
        }
        dict set outcome faults $faults
        set code [if {$hasRunner} {
            catch {Stage cleanup $outcome $cleanup} message options
        } else {
            catch {uplevel 1 $cleanup} message options
        }]
        lappend faults {*}[StageFaults cleanup $code $message $options]
        if {$::tcltest::preserveCore > 0} {lappend faults {*}[CoreFaults $name]}
        incr testLevel -1
        if {[info exists began]} {dict set outcome microseconds [expr {[clock microseconds] - $began}]}
        set status [expr {[llength $faults] > 0 ? "Failed" : [dict exists $outcome reason] ? "Skipped" : "Passed"}]
        Report [dict replace $outcome status $status body $script faults $faults]
        return
    }
}
