source [file join [file dirname [info script]] log.tcl]
pmem 0 svd $sensor/sensor.svd
each {
    pick [pmem 0 load $sensor/sensor.elf -force] bytes
    pmem 0 cmd until main; line
    pmem 0 cmd next; line
    pmem 0 cmd line; functions
    pmem 0 cmd fin; line
    pmem 0 watch 0 alarm_limit; pmem 0 cmd run; stop
    pmem 0 watch clear; pmem 0 print alarm_limit
    pmem 0 cmd until filter_add; functions
    pmem 0 assign sample 70; pmem 0 print sample
    pmem 0 periph GPIO.DIR.LED
    pmem 0 periph GPIO.OUT.LED 1; pmem 0 periph GPIO.OUT.LED
    pmem 0 rtt start; pmem 0 expect {sensor (\w+)\n}
    pmem 0 bkpt add filter_add -do {pmem 0 assign sample 30; pmem 0 cmd run}
    pmem 0 cmd until report; pmem 0 locals
    pmem 0 bkpt clear; pmem 0 cmd run; pmem 0 expect {temperature (\S+) (\w+)\n}
    pmem 0 cmd halt; pmem 0 rtt stop
    pmem 0 cmd reset; pmem 0 cmd until main; pick [pmem 0 fault] cause
}
join $log \n
