namespace eval ::openocd {
    # By core and address: the length that "bp" was given, and the instruction that a software breakpoint replaces.
    variable replaced {}
}

proc ::openocd::RequireHalted {} {
    if {[State] ne "halted"} {
        Fail STATE "target not halted; use \"halt\" or \"wait_halt\" first"
    }
}

::openocd::Define halt {{ms 5000}} {
    Number $ms
    Pmem cmd halt
}

::openocd::Define wait_halt {{ms 5000}} {
    Pmem wait -timeout [Number $ms]
    return
}

::openocd::Define resume {{address ""}} {
    RequireHalted
    if {$address ne ""} {
        Pmem pc [Address $address]
    }
    Pmem cmd run
}

::openocd::Define step {{address ""}} {
    RequireHalted
    if {$address ne ""} {
        Pmem pc [Address $address]
    }
    Pmem cmd stp
}

::openocd::Define reset {{mode run}} {
    if {$mode ni {run halt init}} {
        Fail USAGE "bad mode \"$mode\": must be run, halt or init"
    }
    pmem all cmd reset
    # The board's reset-init script, which sets up clocks and RAM, is in OpenOCD's configuration.
    if {$mode eq "init" && [dict get [Pmem info] stub] eq "openocd"} {
        Pmem monitor reset init
    }
    if {$mode eq "run"} {
        pmem all cmd run
    }
    return
}

::openocd::Define soft_reset_halt {} {
    Pmem cmd reset
}

# pmemsh always follows the core's state, so "on" and "off" change nothing.
::openocd::Define poll {{mode ""}} {
    if {$mode eq ""} {
        return "target [State]\n"
    }
}

proc ::openocd::RegisterBits {name} {
    expr {8 * [dict get [Pmem ptype \$$name] size]}
}

proc ::openocd::RegisterValue {name} {
    Hex [Pmem reg $name] [expr {[RegisterBits $name] / 4}]
}

proc ::openocd::DescribeRegister {name} {
    return "$name (/[RegisterBits $name]): [RegisterValue $name]"
}

::openocd::Define reg {{name ""} {value force}} {
    RequireHalted
    if {$name eq ""} {
        set number -1
        return [Lines [lmap each [dict keys [Pmem regs -all]] {string cat "([incr number]) " [DescribeRegister $each]}]]
    }
    if {[string is digit $name]} {
        set names [dict keys [Pmem regs -all]]
        set name [expr {$name < [llength $names] ? [lindex $names $name] : $name}]
    }
    try {
        Pmem reg $name
    } trap {PMEM USAGE} {} {
        # OpenOCD says this as a result too, and not as an error.
        return "register $name not found in current target\n"
    }
    if {$value ne "force"} {
        Pmem reg $name [Number $value]
    }
    return [DescribeRegister $name]\n
}

::openocd::Define get_reg {args} {
    if {[llength $args] != 1 + ([lindex $args 0] eq "-force")} {
        Usage "get_reg ?-force? list"
    }
    set values {}
    foreach name [lindex $args end] {
        dict set values $name [RegisterValue $name]
    }
    return $values
}

::openocd::Define set_reg {values} {
    dict for {name value} $values {
        Pmem reg $name [Number $value]
    }
}

# The slots of "bkpt" or "watch" that are at an address.
proc ::openocd::SlotsAt {command address} {
    lmap each [Pmem $command] {
        if {[dict get $each addr] != $address} continue
        dict get $each slot
    }
}

proc ::openocd::Remove {command noun word} {
    if {$word eq "all"} {
        return [Pmem $command clear]
    }
    set address [Address $word]
    set slots [SlotsAt $command $address]
    if {![llength $slots]} {
        puts stderr "warning: no $noun at [Hex $address]"
    }
    foreach slot $slots {
        Pmem $command $slot off
    }
}

proc ::openocd::DescribeBreakpoint {breakpoint} {
    variable replaced
    set address [Number [dict get $breakpoint addr]]
    set known [expr {[dict exists $replaced [Core] $address] ? [dict get $replaced [Core] $address] : {2 unknown}}]
    lassign $known length instruction
    set place "[Hex $address], [Hex $length 1]"
    if {[dict get $breakpoint type] eq "hw"} {
        return "Breakpoint(IVA): $place, [dict get $breakpoint slot]"
    }
    return "IVA breakpoint: $place, $instruction"
}

::openocd::Define bp {args} {
    variable replaced
    if {![llength $args]} {
        return [Lines [lmap each [Pmem bkpt] {DescribeBreakpoint $each}]]
    }
    lassign $args address length type
    if {[llength $args] ni {2 3} || $type ni {"" hw}} {
        Usage "bp ?address length ?hw??"
    }
    set address [Address $address]
    set length [Number $length]
    if {[llength [SlotsAt bkpt $address]]} {
        Fail USAGE "there is a breakpoint at [Hex $address] already; remove it with \"rbp\""
    }
    set instruction unknown
    if {$type eq ""} {
        set instruction 0x[binary encode hex [string reverse [Access dump $address $length]]]
    }
    Pmem bkpt add $address {*}[expr {$type eq "hw" ? "-hw" : ""}]
    dict set replaced [Core] $address [list $length $instruction]
    return "breakpoint set at [Hex $address]\n"
}

::openocd::Define rbp {address} {
    Remove bkpt breakpoint $address
}

::openocd::Define wp {args} {
    if {![llength $args]} {
        return [Lines [lmap each [Pmem watch] {
            format "address: %s, len: %s, r/w/a: %d, value: 0x00000000, mask: 0xffffffff" \
                [Hex [dict get $each addr]] [Hex [dict get $each size]] [lsearch {read write access} [dict get $each on]]
        }]]
    }
    lassign [list {*}$args a] address length mode
    set modes {r read w write a access}
    set mode [string index $mode 0]
    if {[llength $args] ni {2 3} || ![dict exists $modes $mode]} {
        Usage "wp ?address length ?r|w|a??"
    }
    Pmem watch add [Address $address] -size [Number $length] -on [dict get $modes $mode]
    return
}

::openocd::Define rwp {address} {
    Remove watch watchpoint $address
}
