# Runs under OpenOCD and under "package require openocd", and must say the same. It needs folder, done and seed set.
source [find mem_helper.tcl]

proc say {script} {
    # Errors are worded differently, and transfers take different times.
    if {[catch {uplevel #0 $script} result]} {
        set result fails
    }
    regsub -all { in [0-9.]+s \([0-9.a-z]+ KiB/s\)} $result "" result
    echo "=> $script: [string map {"\n" "|"} $result]"
}

proc each {scripts} {
    foreach script [split $scripts \n] {
        if {[string trim $script] ne ""} {
            say [string trim $script]
        }
    }
}

set ram 0x20001000
each {
    init
    reset halt
    program $folder/image.elf verify
    verify_image $folder/image.hex
    reset init
    [target current] curstate
    llength [target names]
    reg pc
    reg sp

    mww $ram 0 24
    mww $ram 0xdeadbeef
    mwh [expr {$ram + 4}] 0x1234 2
    mwb [expr {$ram + 9}] 0x1ff
    mww phys [expr {$ram + 12}] 010
    mdw $ram
    mdw $ram 10
    mdh $ram 17
    mdb phys $ram 33
    mdw $ram 0
    capture "mdw $ram 2"
    mrw $ram
    mrh $ram
    mrb [expr {$ram + 8}]
    mmw $ram 0x10 0xff0000ff
    expr {[mrw $ram] + 1}
    write_memory $ram 16 {1 0x20 0x30000 -1}
    read_memory $ram 32 3
    read_memory $ram 8 4 phys
    [target current] read_memory $ram 16 2
    mem2array words 16 $ram 2; list $words(0) $words(1)
    set words(1) 77; array2mem words 32 $ram 2; mdw $ram 2
    read_memory $ram 24 1
    mdw
    mww $ram
    mww $ram nonsense

    reg r1 0x1234
    reg r1
    reg 1
    reg pc force
    reg nosuch
    set_reg {r2 5 r3 0xffffffff}
    dict get [get_reg {r2 r3}] r3
    get_reg -force pc
    get_reg nosuch

    reset halt
    bp $done 2 hw
    bp $done 2 hw
    bp
    resume
    wait_halt 20000
    reg pc
    reg r0
    step
    reg pc
    rbp $done
    bp
    wp $seed 4 r
    wp
    resume
    wait_halt 20000
    reg pc
    rwp $seed
    wp
    wp $seed 4 x

    resume
    [target current] curstate
    resume
    step
    wait_halt 50
    mww $ram 0x600d
    mrw $ram
    [target current] curstate
    sleep 10
    halt
    halt
    [target current] curstate
    reset
    [target current] curstate
    reset nonsense
    reset halt

    load_image $folder/code.bin $ram
    reg pc
    verify_image $folder/code.bin $ram bin
    bp [expr {$ram + 4}] 2
    resume $ram
    wait_halt 20000
    get_reg r0
    rbp all
    step [expr {$ram + 2}]
    list [reg r0] [reg pc]
    dump_image $folder/saved.bin $ram 12
    verify_image $folder/saved.bin $ram
    mwb $ram 0
    verify_image $folder/code.bin $ram
    load_image $folder/code.hex 0x20
    mdb [expr {$ram + 0x20}] 4
    mww $ram 0 2; load_image $folder/code.bin $ram bin [expr {$ram + 2}] 2
    mdh $ram 3
    load_image $folder/missing.bin $ram

    reset halt
    flash write_image erase $folder/sector.bin 0x8000
    mdw 0x8000 2
}
echo -n "=> the "
echo end
shutdown
