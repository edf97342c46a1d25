# tcltest: its command line, and the hooks that a suite may define before it loads the package.

namespace eval ::tcltest {
    variable AwaitsArguments 1

    apply {{} {
        foreach {hook parameters} {
            cleanupTestsHook {} initConstraintsHook {} processCmdLineArgsAddFlagsHook {} processCmdLineArgsHook flags
        } {
            if {[namespace which ::tcltest::$hook] eq ""} {proc $hook $parameters {}}
        }
    } ::tcltest}

    proc WatchSettings {action} {
        set names [lmap entry [dict values $::tcltest::Options] {lindex $entry 0}]
        foreach name [list testConstraints outputChannel errorChannel {*}$names] {
            trace $action variable ::tcltest::$name read ::tcltest::ReadArguments
        }
    }

    proc StopAwaitingArguments {} {
        if {$::tcltest::AwaitsArguments} {WatchSettings remove}
        set ::tcltest::AwaitsArguments 0
    }

    proc Quit {message} {
        puts $::tcltest::errorChannel $message
        exit 1
    }

    variable Help {
        -asidefromdir {pattern {Do not look for suites in the folders that match.}}
        -constraints {list {Take these constraints to hold.}}
        -debug {level {How much tcltest tells of its own work, from 0 to 3.}}
        -errfile {file {Where error output goes.}}
        -file {pattern {Run the files that match.}}
        -limitconstraints {boolean {Run only the tests that have the given constraints.}}
        -load {script {The script that loads the commands under test.}}
        -loadfile {file {A file that holds that script.}}
        -match {list {Run the tests whose names match.}}
        -notfile {pattern {Leave out the files that match.}}
        -outfile {file {Where the report goes.}}
        -preservecore {level {1 reports core files after each test, and 2 keeps them.}}
        -relateddir {pattern {Look for suites in the folders that match.}}
        -singleproc {boolean {Source the files instead of starting a process for each.}}
        -skip {list {Skip the tests whose names match.}}
        -testdir {directory {Where the test files are.}}
        -tmpdir {directory {Where temporary files go.}}
        -verbose {level {What to report: body, pass, skip, start, error, line, msec, usec.}}
    }

    proc Usage {} {
        set lines [list "Usage: [file tail [info nameofexecutable]] script ?-help? ?flag value? ... "]
        lappend lines "Available flags (and valid input values) are:" [format "  %-26s %s" -help "Show this text."]
        dict for {option entry} $::tcltest::Options {
            lassign [dict get $::tcltest::Help $option] value meaning
            lappend lines [format "  %-26s %s  (default: \[%s\])" "$option $value" $meaning [lindex $entry 2]]
        }
        join $lines \n
    }

    proc DescribeSettings {words} {
        puts "Flags passed into tcltest:"
        if {[info exists ::env(TCLTEST_OPTIONS)]} {puts "    ::env(TCLTEST_OPTIONS): $::env(TCLTEST_OPTIONS)"}
        puts "    argv: $words"
        foreach name {debug testsDirectory workingDirectory temporaryDirectory outputChannel errorChannel} {
            puts [format "tcltest::%-18s = %s" $name [set ::tcltest::$name]]
        }
        puts "Original environment (tcltest::originalEnv):"
        namespace eval ::tcltest {parray originalEnv}
        puts "Constraints:"
        namespace eval ::tcltest {parray testConstraints}
    }

    # A fault in these is only worth a warning.
    proc ReadDefaults {words} {
        if {[catch {llength $words} message]} {
            Say "WARNING: invalid TCLTEST_OPTIONS \"$words\":\n  invalid Tcl list: $message"
            return
        }
        set message "should be -option value ?-option value ...?"
        if {[catch {foreach {option value} [lrange $words 0 end-[expr {[llength $words] % 2}]] {Configure $option $value}} fault]} {
            set message $fault
        } elseif {[llength $words] % 2 == 0} {
            return
        }
        Say "WARNING: invalid TCLTEST_OPTIONS: \"$words\":\n  $message"
    }

    # Unless a script configures tcltest itself, its command line does, when a setting is first needed.
    proc ReadArguments {args} {
        if {!$::tcltest::AwaitsArguments} return
        StopAwaitingArguments
        set words [if {[info exists ::argv]} {set ::argv}]
        if {"-help" in $words} {Quit [Usage]}
        for {set at 0} {$at < [llength $words]} {incr at 2} {
            set option [lindex $words $at]
            if {$at + 1 == [llength $words]} {Quit "missing value for option $option"}
            if {[catch {FindOption $option} message]} {
                if {[string match ambiguous* $message]} {Quit $message}
                if {$option ni [processCmdLineArgsAddFlagsHook]} {Say "WARNING: $message"}
            } elseif {[catch {Configure $option [lindex $words $at+1]} message]} {
                Quit $message
            }
        }
        processCmdLineArgsHook $words
        if {$::tcltest::debug >= 2} {DescribeSettings $words}
    }

    if {[info exists ::env(TCLTEST_OPTIONS)]} {ReadDefaults $::env(TCLTEST_OPTIONS)}
    WatchSettings add
    initConstraintsHook
    package provide tcltest $Version
}
