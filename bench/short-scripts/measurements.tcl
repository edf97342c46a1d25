# Statistics for each channel of a CSV log, as a table.
package require csv
package require math::statistics
package require report
package require struct::matrix

for {set i 0} {$i < 600} {incr i} {
    lappend log [csv::join [list $i "rail, [expr {$i % 4}]" [expr {3.2 + ($i * 37 % 101) / 500.0}]]]
}
foreach line $log {
    lassign [csv::split $line] time channel volts
    lappend samples($channel) $volts
}
struct::matrix table
table add columns 4
table add row {channel mean median deviation}
foreach channel [lsort [array names samples]] {
    set row [list $channel]
    foreach measure {mean median stdev} {
        lappend row [format %.4f [math::statistics::$measure $samples($channel)]]
    }
    table add row $row
}
report::report layout 4
layout pad 0 right "  "
puts [layout printmatrix table]
