# tcltest: its hooks, its warnings, and the variables that older suites set.

set prelude {
    package require tcltest
    namespace import tcltest::*
    configure -outfile report
    proc shown {} {flush [outputChannel]; string trim [viewFile report]}
}

apart {a setup or a body may skip its test} {
    test a {} -body {tcltest::Skip why} -result other
    test b {} -setup {tcltest::Skip why} -body {log body} -cleanup {log cleanup}
    list $tcltest::numTests(Skipped) $tcltest::skippedBecause(why) $log [shown]
} {2 2 cleanup {}}

apart {a suite may run the scripts itself} {
    foreach hook {SetupTest EvalTest CleanupTest} {proc tcltest::$hook {script} [format {log %s $script} $hook]}
    test a {} -setup 1 -body 2 -cleanup 3
    set log
} {{SetupTest 1} {EvalTest 2} {CleanupTest 3}}

apart {setting a variable is configuring} {
    set tcltest::loadFile [makeFile {list a} loader]
    set tcltest::Option(-constraints) mine
    set tcltest::outputFile stdout
    list [loadTestedCommands] [testConstraint mine] [outputChannel]
} {a 1 stdout}

apart {removeFile leaves a folder that has files} {
    makeDirectory d/e
    list [removeFile d] [file exists d/e] [removeDirectory d] [file exists d]
} {{} 1 {} 0}

apart {a file of a suite is told what it did to the environment} {
    set tcltest::testSingleFile 0
    set env(PMEMSH_ADDED) 1
    cleanupTests
    list [shown] [info exists env(PMEMSH_ADDED)]
} [list "env array elements created:\tPMEMSH_ADDED" 0]

apart {PrintError} {
    errorFile errors
    tcltest::PrintError {some words}
    viewFile errors
} {Error:  some words}

apart {patterns for files are kept as they are} {matchFiles { a  b }} { a  b }
