proc ::openocd::ReadBytes {file args} {
    if {[catch {open $file rb} channel]} {
        Fail FILE $channel
    }
    try {
        read $channel {*}$args
    } finally {
        close $channel
    }
}

# A file with no type is raw bytes, unless it begins as ELF, Intel HEX or S-records do.
proc ::openocd::IsRaw {file type} {
    if {$type ni {"" bin elf ihex s19}} {
        Fail USAGE "bad image type \"$type\": must be bin, elf, ihex or s19"
    }
    expr {$type eq "" ? ![regexp {^(?:\x7fELF|:[[:xdigit:]]{8}|S\d[[:xdigit:]]{2})} [ReadBytes $file 9]] : $type eq "bin"}
}

# Addresses and their bytes. The offset is added to the addresses that the file has.
proc ::openocd::Pieces {file offset type} {
    set offset [Address $offset]
    set pieces {}
    foreach {address bytes} [expr {[IsRaw $file $type] ? [list 0 [ReadBytes $file]] : [ReadImage $file]}] {
        lappend pieces [expr {$address + $offset}] $bytes
    }
    return $pieces
}

proc ::openocd::Rate {bytes started} {
    set seconds [expr {max([clock microseconds] - $started, 1) / 1e6}]
    format "in %fs (%0.3f KiB/s)" $seconds [expr {$bytes / 1024.0 / $seconds}]
}

# Unlike "pmem CORE load", it only writes: the core is not reset, and the pc stays.
::openocd::Define load_image {file {offset 0} {type ""} {lowest 0} {length ""}} {
    set started [clock microseconds]
    set lowest [Number $lowest]
    set total 0
    set lines {}
    foreach {address bytes} [Pieces $file $offset $type] {
        set start [expr {max($address, $lowest)}]
        set end [expr {$address + [string length $bytes]}]
        if {$length ne ""} {
            set end [expr {min($end, $lowest + [Number $length])}]
        }
        if {$start >= $end} continue
        Access put $start [string range $bytes [expr {$start - $address}] [expr {$end - $address - 1}]]
        incr total [expr {$end - $start}]
        lappend lines "[expr {$end - $start}] bytes written at address [Hex $start]"
    }
    Lines [lappend lines "downloaded $total bytes [Rate $total $started]"]
}

::openocd::Define verify_image {file {offset 0} {type ""}} {
    set started [clock microseconds]
    set total 0
    foreach {address bytes} [Pieces $file $offset $type] {
        set found [Access dump $address [string length $bytes]]
        if {$found ne $bytes} {
            for {set at 0} {[string index $found $at] eq [string index $bytes $at]} {incr at} {}
            Fail MEMORY [format "diff 0 address %s. Was 0x%02x instead of 0x%02x" \
                [Hex [expr {$address + $at}]] [scan [string index $found $at] %c] [scan [string index $bytes $at] %c]]
        }
        incr total [string length $bytes]
    }
    return "verified $total bytes [Rate $total $started]\n"
}

::openocd::Define verify_image_checksum {file {offset 0} {type ""}} {
    verify_image $file $offset $type
}

::openocd::Define dump_image {file address size} {
    set started [clock microseconds]
    set size [Number $size]
    Access save $file [Address $address] $size
    return "dumped $size bytes [Rate $size $started]\n"
}

proc ::openocd::WriteFlash {file {offset 0} {type ""}} {
    set started [clock microseconds]
    set offset [Address $offset]
    set isRaw [IsRaw $file $type]
    if {!$isRaw && $offset != 0} {
        Fail UNSUPPORTED "\"$file\" has addresses of its own; leave out the offset, or link it for that place"
    }
    set bytes [dict get [Pmem load {*}[expr {$isRaw ? [list -at $offset] : ""}] -- $file] bytes]
    return "wrote $bytes bytes from file $file [Rate $bytes $started]\n"
}

::openocd::Define flash {subcommand args} {
    switch -- $subcommand {
        write_image {
            # Sectors are erased as they need it.
            set notes {}
            while {[lindex $args 0] in {erase unlock}} {
                lappend notes "auto [lindex $args 0] enabled"
                set args [lrange $args 1 end]
            }
            if {[llength $args] ni {1 2 3}} {
                Usage "flash write_image ?erase? ?unlock? file ?offset? ?type?"
            }
            string cat [Lines $notes] [WriteFlash {*}$args]
        }
        verify_image {verify_image {*}$args}
        default {Forward flash $subcommand {*}$args}
    }
}

# Loading always verifies, and skips the flash that matches, so "verify" and "preverify" add nothing to do.
::openocd::Define program {file args} {
    set offset [lsearch -all -inline -not -regexp $args {^(?:preverify|verify|reset|exit)$}]
    if {[llength $offset] > 1} {
        Usage "program file ?offset? ?preverify? ?verify? ?reset? ?exit?"
    }
    reset init
    echo "** Programming Started **"
    WriteFlash $file {*}$offset
    echo "** Programming Finished **"
    if {"verify" in $args} {
        echo "** Verified OK **"
    }
    if {"reset" in $args} {
        echo "** Resetting Target **"
        reset run
    }
    if {"exit" in $args} {
        shutdown
    }
}
