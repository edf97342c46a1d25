# A model of an EEPROM in snit, with its tests.
package require snit
package require tcltest

snit::type eeprom {
    option -size 256
    option -locked -default 0 -type snit::boolean
    variable cells {}

    method read {address} {
        $self Check $address
        expr {[dict exists $cells $address] ? [dict get $cells $address] : 255}
    }
    method write {address byte} {
        $self Check $address
        if {$options(-locked)} {error "write-protected"}
        dict set cells $address [expr {$byte & 255}]
    }
    method Check {address} {
        if {$address >= $options(-size)} {error "no address $address"}
    }
}

set fixture {-setup {eeprom chip -size 32} -cleanup {chip destroy}}
for {set address 0} {$address < 32} {incr address} {
    tcltest::test write-$address "keeps the low byte" {*}$fixture -body {
        chip write $address [expr {256 + $address}]
        chip read $address
    } -result $address
    tcltest::test lock-$address "refuses when locked" {*}$fixture -body {
        chip configure -locked yes
        chip write $address 0
    } -returnCodes error -result write-protected
}
puts "$tcltest::numTests(Passed) of $tcltest::numTests(Total) passed"
