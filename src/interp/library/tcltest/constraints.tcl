# tcltest: the constraints that decide whether a test runs.

namespace eval ::tcltest {
    variable testConstraints
    array set testConstraints {}

    # The predefined ones, as expressions. Each is worked out when it is first asked for.
    variable Predefined {
        singleTestInterp {[singleProcess]}
        unix {$::tcl_platform(platform) eq "unix"}
        win {$::tcl_platform(platform) eq "windows"}
        nt {$::tcl_platform(os) eq "Windows NT"}
        mac 0
        unixOnly {[testConstraint unix]}
        pc {[testConstraint win]}
        pcOnly {[testConstraint win]}
        winOnly {[testConstraint win]}
        unixOrWin 1
        unixOrPc 1
        macOrWin {[testConstraint win]}
        macOrUnix {[testConstraint unix]}
        tempNotWin {![testConstraint win]}
        tempNotPc {![testConstraint win]}
        tempNotUnix {![testConstraint unix]}
        tempNotMac 1
        unixCrash {![testConstraint unix]}
        winCrash {![testConstraint win]}
        pcCrash {![testConstraint win]}
        macCrash 1
        interactive {$::tcl_interactive}
        nonBlockFiles 1
        asyncPipeClose 1
        unixExecs {"" ni [lmap name {cat echo sh wc rm sleep fgrep ps chmod mkdir} {auto_execok $name}]}
        root {$::tcl_platform(user) in {root ""}}
        notRoot {![testConstraint root]}
        eformat 1
        stdio {[file executable [interpreter]]}
        socket {[namespace which ::socket] ne ""}
    }

    proc IsRuledOut {name} {
        expr {$::tcltest::limitConstraints && $name ni $::tcltest::ChosenConstraints}
    }

    proc SupplyConstraint {- name -} {
        variable testConstraints
        variable Predefined
        if {[info exists testConstraints($name)]} return
        set condition [expr {[dict exists $Predefined $name] && ![IsRuledOut $name] ? [dict get $Predefined $name] : 0}]
        if {[catch {expr $condition} testConstraints($name)]} {set testConstraints($name) 0}
    }
    trace add variable testConstraints read ::tcltest::SupplyConstraint

    proc ApplyChosenConstraints {} {
        variable testConstraints
        foreach name $::tcltest::ChosenConstraints {set testConstraints($name) 1}
        foreach name [array names testConstraints] {
            if {[IsRuledOut $name]} {set testConstraints($name) 0}
        }
    }

    proc testConstraint {constraint {value {}}} {
        variable testConstraints
        ReadArguments
        Debug 3 "entering testConstraint $constraint $value"
        if {[llength [info level 0]] == 2} {return $testConstraints($constraint)}
        if {[catch {AsBoolean $value} message]} {return -code error $message}
        if {[IsRuledOut $constraint]} {set value 0}
        set testConstraints($constraint) $value
    }

    # The constraint that is not met, or the whole expression if it is one. Empty if the test may run.
    proc UnmetConstraint {constraints} {
        if {[string is space $constraints]} {return [expr {$::tcltest::limitConstraints ? "userSpecifiedLimitConstraint" : ""}]}
        if {[regexp {[$\[]} $constraints]} {
            set condition $constraints
        } elseif {[regexp {[^\s\w.:-]} $constraints]} {
            set condition [regsub -all {[.\w]+} $constraints {$::tcltest::testConstraints(&)}]
        } else {
            foreach name $constraints {
                if {!$::tcltest::testConstraints($name)} {return $name}
            }
            return
        }
        if {[catch {AsBoolean [uplevel #0 [list ::expr $condition]]} holds] || !$holds} {return $constraints}
    }
}
