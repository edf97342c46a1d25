# Where tclsh compiles a test of `!x`, it is x that must be a boolean.
foreach test {{if {!$x} {}} {while {!$x} {}} {expr {!$x ? 1 : 2}} {expr {1 && !$x}} {expr {(!$x) || 1}}} {
    refuses "set x abc; $test" {expected boolean value but got "abc"} {TCL VALUE NUMBER}
}
foreach test {{expr {!$x}} {if {!!$x} {}} {set e {!$x && 1}; expr $e}} {
    refuses "set x abc; $test" {can't use non-numeric string as operand of "!"}
}
gives {lmap x {0 2 yes off 0.0} {expr {!$x && !($x eq "off") ? "y" : "n"}}} {y n n n y}
