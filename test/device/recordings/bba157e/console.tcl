source [file join [file dirname [info script]] log.tcl]
# Semihosting: `bkpt 0xab` and `b .` in RAM. Then the UART: a loop that sends back each byte that it gets.
proc call {operation argument} {
    pmem 0 reg r0 $operation
    pmem 0 reg r1 $argument
    pmem 0 pc 0x20001000
    pmem 0 cmd run
}
each {
    pmem 0 wr 0x20001000 0xbeab 0xe7fe -size 2
    pmem 0 put 0x20001100 "from semihosting\n\0"
    pmem 0 wr 0x40002500 4; pmem 0 wr 0x40002000 1; pmem 0 wr 0x40002008 1
    pmem 0 wr 0x20001200 0x6802 0x2a00 0xd0fc 0x2200 0x6002 0x680a 0x604a 0xe7f7 -size 2
    pmem 0 reg r0 0x40002108; pmem 0 reg r1 0x40002518; pmem 0 pc 0x20001200; pmem 0 cmd run
    pmem 0 send "a-b\n"; pmem 0 expect {(.*)\n}
    pmem 0 expect never -timeout 20
    pmem 0 cmd halt
    call 4 0x20001100; pmem 0 expect {from (\w+)\n} -timeout 500
    pmem 0 cmd halt
    call 7 0; pmem 0 wait -timeout 60
    pmem 0 send Z; after 60; pmem 0 cmd halt; pmem 0 reg r0
    call 0x18 0x20026; pick [pmem 0 wait -timeout 500] reason code
}
join $log \n
