source [file join [file dirname [info script]] log.tcl]
# Two RISC-V cores in one loop: `addi t0, t0, 1`, `addi t1, t1, 2` and `j` back.
each {
    pmem list
    pmem 0 wr 0x80000000 0x00128293 0x00230313 0xff9ff06f
    pmem all pc 0x80000000
    pmem 1 reg t0 0x100
    pmem 1 cmd stp 4
    pmem 0 cmd stp
    list [pmem 0 reg t0] [pmem 1 reg t0] [pmem 0 pc] [pmem 1 pc]
    pmem 1 rd 0x80000000 3
    pmem 0 cmd run; after 5; pmem 1 cmd halt
    list [pmem 0 reg t1] [pmem 1 reg t1]
}
join $log \n
