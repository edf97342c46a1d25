# Boards' settings from YAML and the command line, written as JSON and read back.
package require cmdline
package require json
package require json::write
package require yaml

set arguments {-baud 9600 -verbose}
set options [cmdline::getoptions arguments {{baud.arg 115200 "line speed"} {verbose "say more"}}]
for {set i 0} {$i < 30} {incr i} {
    append source "board$i:\n  port: /dev/ttyACM$i\n  pins: \[PA$i, PB$i\]\n  note: \"rack [expr {$i / 8}]\"\n"
}
dict for {name board} [yaml::yaml2dict $source] {
    set pins [lmap pin [dict get $board pins] {json::write string $pin}]
    lappend members $name [json::write object \
        port [json::write string [dict get $board port]] \
        baud [dict get $options baud] \
        pins [json::write array {*}$pins]]
}
puts [json::json2dict [json::write object {*}$members]]
