# Each script here ends with its log, which is what the .out files hold.
set log {}
set sensor [file join [file dirname [info script]] ../../../../examples/sensor]

# Logs each line's result. Of an error it logs the code, since the words may change.
proc each {lines} {
    foreach line [split [string trim $lines] \n] {
        if {[catch {uplevel #0 $line} result options]} {set result [dict get $options -errorcode]}
        lappend ::log [string trimright "[string trim $line] => [string map {\n \\n} $result]"]
    }
}

proc pick {dict args} {lmap key $args {dict get $dict $key}}
proc sum {bytes} {zlib crc32 $bytes}
proc stop {{core 0}} {pick [pmem $core wait] reason pc}
proc functions {} {lmap frame [pmem 0 bt] {pick $frame function line}}
proc line {} {pick [pmem 0 where] function line}
