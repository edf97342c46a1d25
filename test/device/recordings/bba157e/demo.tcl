source [file join [file dirname [info script]] log.tcl]
for {set n 0} {$n < 256} {incr n} {append every [binary format c $n]}
each {
    pick [pmem 0 info] stub endian
    pmem 0 regs
    pmem 0 reg r3 0x1234
    pmem 0 reg r3
    pmem 0 wr 0x200 0x7d2a2423 0x1311
    pmem 0 put 0x300 $every$every
    sum [pmem 0 dump 0x2f0 0x220]
    pmem 0 rd 0x200 2
    pmem 0 rd 0x900000
    pmem 0 packet m200,4
    pmem 0 packet qNoSuchPacket
    string length [pmem 0 monitor help]
    pmem 0 cmd stp 3
    pmem 0 pc
    pmem 0 cmd until 0xbff
    pmem 0 rstack
    pmem 0 bkpt 0 0xa57 -if {[pmem 0 rd 0x100 -size 2] == 2} -do {set seen [pmem 0 reg r7]}
    pmem 0 cmd run; list [stop] $seen
    pmem 0 bkpt 0 0x5a4 -hw; pmem 0 cmd run; stop
    pmem 0 bkpt clear
    pmem 0 watch 0 0x102 -size 2; pmem 0 cmd run; stop
    pmem 0 rd 0x102 -size 2
    pmem 0 watch clear
    pmem 0 cmd reset; pmem 0 pc
    pmem 0 cmd run; pmem 0 wait -timeout 30
    after 5; pmem 0 stat
    pmem 0 rd 0x100 -size 2
    pmem 0 cmd halt; pmem 0 rd 0x100 -size 2
}
join $log \n
