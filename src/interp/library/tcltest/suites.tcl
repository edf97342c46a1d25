# tcltest: summing up a file, and running a folder of files.

namespace eval ::tcltest {
    # True unless runAllTests is at work, which leaves the summary for its end.
    variable testSingleFile 1
    variable numTestFiles 0
    variable failFiles {}
    # Whether a test of this file has failed.
    variable currentFailure false
    # For each test file, what it has left behind.
    variable createdNewFiles
    array set createdNewFiles {}
    variable originalEnv
    array set originalEnv [array get ::env]

    proc Say {line} {puts $::tcltest::outputChannel $line}
    proc Now {} {clock format [clock seconds]}

    proc NoteFileEnd {name} {
        variable filesMade
        variable filesExisted
        foreach path $filesMade {
            if {![file exists $path]} continue
            Debug 1 "WARNING: cleanupTests deleting $path..."
            catch {file delete -force -- $path}
        }
        set filesMade {}
        set present [FilesInTemporaryDirectory]
        set new [lmap file $present {if {$file in $filesExisted} continue; set file}]
        if {[llength $new] > 0} {set ::tcltest::createdNewFiles($name) $new}
        set filesExisted $present
        if {$::tcltest::currentFailure && $name ni $::tcltest::failFiles} {lappend ::tcltest::failFiles $name}
        set ::tcltest::currentFailure false
    }

    proc RestoreEnvironment {} {
        variable originalEnv
        set differences {created {} changed {} removed {}}
        foreach name [array names ::env] {
            if {[info exists originalEnv($name)]} continue
            dict lappend differences created $name
            unset ::env($name)
        }
        foreach {name value} [array get originalEnv] {
            if {[info exists ::env($name)] && $::env($name) eq $value} continue
            dict lappend differences [expr {[info exists ::env($name)] ? "changed" : "removed"}] $name
            set ::env($name) $value
        }
        dict for {how names} $differences {
            if {[llength $names] > 0} {Say "env array elements $how:\t$names"}
        }
    }

    proc ReportCore {name} {
        set core [file join [workingDirectory] core]
        if {[interp issafe] || ![file exists $core]} return
        if {$::tcltest::preserveCore < 2} {return [Say "A core file was created!"]}
        set kept [file join [temporaryDirectory] core-$name]
        Say "produced core file!  Moving file to:  $kept"
        if {[catch {file rename -force -- $core $kept} message]} {PrintError "Problem renaming file: $message"}
    }

    proc Summarize {name isSuite} {
        variable numTests
        variable skippedBecause
        variable createdNewFiles
        set counts [lmap status {Total Passed Skipped Failed} {string cat \t$status \t$numTests($status)}]
        Say "$name:[join $counts {}]"
        if {$isSuite} {
            Say "Sourced $::tcltest::numTestFiles Test Files."
            if {[llength $::tcltest::failFiles] > 0} {Say "Files with failing tests: $::tcltest::failFiles"}
        }
        if {[array size skippedBecause] > 0} {Say "Number of tests skipped for each constraint:"}
        foreach reason [lsort [array names skippedBecause]] {Say "\t$skippedBecause($reason)\t$reason"}
        if {[array size createdNewFiles] > 0} {Say "Warning: files left behind:"}
        foreach file [lsort [array names createdNewFiles]] {Say "\t$file:\t$createdNewFiles($file)"}
        flush $::tcltest::outputChannel
        array set numTests {Total 0 Passed 0 Skipped 0 Failed 0}
        array unset skippedBecause *
        array unset createdNewFiles *
        variable numTestFiles 0 failFiles {}
    }

    proc AddCounts {counts reasons} {
        foreach {status count} $counts {incr ::tcltest::numTests($status) $count}
        foreach {reason count} $reasons {incr ::tcltest::skippedBecause($reason) $count}
    }

    proc cleanupTests {{calledFromAllFile 0}} {
        NoteExistingFiles
        cleanupTestsHook
        if {[namespace which AddToParent] ne ""} {
            AddToParent [array get ::tcltest::numTests] [array get ::tcltest::skippedBecause]
            set ::tcltest::testSingleFile 0
        }
        set name [lindex [split [info script] /\\] end]
        if {!$calledFromAllFile} {NoteFileEnd $name}
        if {$calledFromAllFile || $::tcltest::testSingleFile} {
            Summarize $name $calledFromAllFile
        } else {
            RestoreEnvironment
            ReportCore $name
        }
        return
    }

    proc Listing {directory types wanted unwanted} {
        lsort [lmap path [glob -nocomplain -directory $directory -types $types *] {
            if {![MatchesAny $wanted [file tail $path]] || [MatchesAny $unwanted [file tail $path]]} continue
            set path
        }]
    }

    proc getMatchingFiles {args} {
        if {[llength $args] == 0} {set args [list [testsDirectory]]}
        set files [concat {*}[lmap directory $args {Listing $directory {b c f p s} [matchFiles] [skipFiles]}]]
        if {[llength $files] == 0} {
            puts [errorChannel] "Error:  No test files remain after applying your match and skip patterns!"
        }
        return $files
    }

    # The folders below that have a suite of their own.
    proc SuitesBelow {directory} {
        concat {*}[lmap folder [Listing $directory d [matchDirectories] [skipDirectories]] {
            concat [if {[file exists [file join $folder all.tcl]]} {list $folder}] [SuitesBelow $folder]
        }]
    }

    proc DescribeRun {shell} {
        Say "Tests running in interp:  $shell"
        Say "Tests located in:  [testsDirectory]"
        Say "Tests running in:  [workingDirectory]"
        Say "Temporary files stored in [temporaryDirectory]"
        Say "Test files [expr {[singleProcess] ? "sourced into current interpreter" : "run in separate interpreters"}]"
        if {[llength [skip]] > 0} {Say "Skipping tests that match:  [skip]"}
        Say "Running tests that match:  [match]"
        if {[llength [skipFiles]] > 0} {Say "Skipping test files that match:  [skipFiles]"}
        if {[llength [matchFiles]] > 0} {Say "Only running test files that match:  [matchFiles]"}
        Say "Tests began at [Now]"
    }

    # Passes on what the file prints, except for its summary, which joins ours.
    proc RunInProcess {shell path} {
        set arguments {}
        dict for {option entry} $::tcltest::Options {
            if {$option eq "-outfile" || [configure $option] eq [lindex $entry 2]} continue
            lappend arguments $option [configure $option]
        }
        set pipe [open |[list $shell $path {*}$arguments]]
        set isInSkips 0
        while {[gets $pipe line] >= 0} {
            if {[regexp {^([^:]+):\t(Total\t\d+\tPassed\t\d+\tSkipped\t\d+\tFailed\t(\d+))$} $line -> name counts failed]} {
                AddCounts $counts {}
                if {$failed > 0} {lappend ::tcltest::failFiles $name}
            } elseif {$line eq "Number of tests skipped for each constraint:"} {
                set isInSkips 1
            } elseif {$isInSkips && [regexp {^\t(\d+)\t(.+)$} $line -> count reason]} {
                AddCounts {} [list $reason $count]
            } else {
                Say $line
            }
        }
        close $pipe
    }

    proc runAllTests {{shell {}}} {
        variable testSingleFile
        NoteExistingFiles
        if {$shell eq ""} {set shell [interpreter]}
        set testSingleFile 0
        set broken {}
        DescribeRun $shell
        foreach path [getMatchingFiles] {
            Say [file tail $path]
            flush [outputChannel]
            incr ::tcltest::numTestFiles
            if {[singleProcess]} {
                set code [catch {uplevel 1 [list ::source $path]} message]
            } else {
                set code [catch {RunInProcess $shell $path} message]
            }
            if {$code == 0} continue
            Say "Test file error: $message"
            lappend broken [file tail $path]
        }
        Say "\nTests ended at [Now]"
        set hasFailed [expr {$::tcltest::numTests(Failed) > 0 || [llength $broken] > 0}]
        cleanupTests 1
        set testSingleFile 1
        if {[llength $broken] > 0} {Say "\nTest files exiting with errors:  \n"}
        foreach name $broken {Say "  $name\n"}
        foreach folder [SuitesBelow [testsDirectory]] {
            Say "[string repeat ~ 44]\n[file tail $folder] test began at [Now]\n"
            uplevel 1 [list ::source [file join $folder all.tcl]]
            Say "\n[file tail $folder] test ended at [Now]\n\n[string repeat ~ 44]"
        }
        return $hasFailed
    }

    trace add variable temporaryDirectory write {apply {args {unset -nocomplain ::tcltest::filesExisted}}}
}
