# Watchpoints and `cmd fin` have since come to read values, and one on a local to end with its frame.
source [file join [file dirname [info script]] log.tcl]
each {
    pmem 0 cmd until sensor_read; pmem 0 watch 0 quarters; pmem 0 cmd run; stop
    pmem 0 print quarters
    pmem 0 cmd fin; line
    pmem 0 cmd run; stop
    pmem 0 watch 0 samples; pmem 0 cmd run; stop
    pmem 0 cmd stp 30; pmem 0 pc
    pmem 0 watch clear; pmem 0 cmd until filter_average; pmem 0 cmd fin; pmem 0 reg r0
}
join $log \n
