# OpenOCD reaches memory while the core runs. Where the stub cannot, the core is halted for the access.
proc ::openocd::Access {args} {
    try {
        return [Pmem {*}$args]
    } trap {PMEM STATE} {message options} {
        if {[State] ne "running"} {
            return [Pmem {*}$args]
        }
    }
    Pmem cmd halt
    try {
        Pmem {*}$args
    } finally {
        if {[dict get [Pmem why] reason] eq "halt"} {
            Pmem cmd run
        }
    }
}

proc ::openocd::Read {address size count} {
    Access rd [Address $address] [Number $count] -size $size
}

# As in OpenOCD, the bits that do not fit are dropped.
proc ::openocd::Write {address size values} {
    set words [lmap value $values {expr {[Number $value] & ((1 << 8 * $size) - 1)}}]
    if {[llength $words]} {
        Access wr [Address $address] {*}$words -size $size
    }
}

proc ::openocd::SizeOfWidth {width} {
    if {[Number $width] ni {8 16 32 64}} {
        Fail USAGE "invalid width, must be 8, 16, 32 or 64"
    }
    expr {$width / 8}
}

# There is one address space, so "phys" changes nothing.
proc ::openocd::WithoutPhys {words} {
    lrange $words [expr {[lindex $words 0] eq "phys"}] end
}

proc ::openocd::Display {name size words} {
    set words [WithoutPhys $words]
    if {[llength $words] ni {1 2}} {
        Usage "$name ?phys? address ?count?"
    }
    lassign [list {*}$words 1] address count
    set address [Address $address]
    set values [Read $address $size $count]
    set perLine [expr {32 / $size}]
    set lines {}
    for {set at 0} {$at < [llength $values]} {incr at $perLine} {
        set digits [string map {0x ""} [lrange $values $at $at+[expr {$perLine - 1}]]]
        lappend lines "[Hex [expr {$address + $at * $size}]]: $digits "
    }
    Lines $lines
}

proc ::openocd::Fill {name size words} {
    set words [WithoutPhys $words]
    if {[llength $words] ni {2 3}} {
        Usage "$name ?phys? address value ?count?"
    }
    lassign [list {*}$words 1] address value count
    Write $address $size [lrepeat [Number $count] $value]
}

apply {{} {
    foreach {letter size} {b 1 h 2 w 4 d 8} {
        Define md$letter args "Display md$letter $size \$args"
        Define mw$letter args "Fill mw$letter $size \$args"
        if {$size < 8} {
            Define mr$letter address "read_memory \$address [expr {8 * $size}] 1"
        }
    }
} ::openocd}

::openocd::Define read_memory {address width count {phys ""}} {
    lmap value [Read $address [SizeOfWidth $width] $count] {Hex $value 1}
}

::openocd::Define write_memory {address width data {phys ""}} {
    Write $address [SizeOfWidth $width] $data
}

::openocd::Define mmw {address setbits clearbits} {
    mww $address [expr {[mrw $address] & ~[Number $clearbits] | [Number $setbits]}]
}

::openocd::Define mem2array {name width address count {phys ""}} {
    upvar 1 $name elements
    unset -nocomplain elements
    set index -1
    foreach value [read_memory $address $width $count] {
        set elements([incr index]) $value
    }
}

::openocd::Define array2mem {name width address count {phys ""}} {
    upvar 1 $name elements
    set data {}
    for {set index 0} {$index < $count} {incr index} {
        lappend data $elements($index)
    }
    write_memory $address $width $data
}
