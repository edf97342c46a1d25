# A boot log, summed up as text and as HTML.
package require html
package require struct::list
package require textutil

for {set i 0} {$i < 300} {incr i} {
    set level [lindex {inf inf wrn dbg err} [expr {$i * 7 % 5}]]
    lappend lines [format "\[%08d\] <%s>\tdriver%d: step %d of the start is <done> & checked" [expr {$i * 125}] $level [expr {$i % 6}] $i]
}
foreach line $lines {
    lassign [textutil::splitx [textutil::untabify $line] {\s+}] time level module
    dict incr counts [list [string trim $module :] [string trim $level <>]]
}
set errors [struct::list filter $lines {string match *<err>*}]
puts [textutil::indent [textutil::adjust [join [lrange $errors 0 9]] -length 72] "    "]
foreach key [lsort [dict keys $counts]] {
    puts [html::row {*}$key [dict get $counts $key]]
}
puts [html::html_entities [lindex $errors end]]
