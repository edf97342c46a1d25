# OpenOCD's target commands, on top of pmem. Results are worded as in OpenOCD 0.12, since scripts parse them.

namespace eval ::openocd {
    # The core that "targets" has chosen.
    variable chosen ""
}

# Defines a global command whose body sees the helpers of this namespace.
proc ::openocd::Define {name parameters body} {
    proc ::openocd::$name $parameters $body
    namespace export $name
    namespace eval :: [list namespace import -force ::openocd::$name]
}

proc ::openocd::Fail {kind message} {
    return -code error -errorcode [list PMEM $kind openocd] $message
}

proc ::openocd::Usage {usage} {
    Fail USAGE "wrong # args: should be \"$usage\""
}

proc ::openocd::Core {} {
    variable chosen
    set cores [pmem list]
    expr {$chosen in $cores ? $chosen : [llength $cores] ? [lindex $cores 0] : 0}
}

proc ::openocd::Pmem {args} {
    pmem [Core] {*}$args
}

proc ::openocd::Number {word} {
    if {![string is entier -strict $word]} {
        Fail USAGE "bad number \"$word\": expected an integer, such as 42 or 0x2a"
    }
    expr {$word + 0}
}

# OpenOCD takes only numbers. Here a symbol will do too.
proc ::openocd::Address {word} {
    Number [expr {[string is entier -strict $word] ? $word : [Pmem sym $word]}]
}

proc ::openocd::Hex {value {digits 8}} {
    format 0x%0*llx $digits $value
}

proc ::openocd::Lines {lines} {
    join [lmap line $lines {string cat $line \n}] ""
}

# For what only OpenOCD's own drivers can do.
proc ::openocd::Forward {args} {
    if {[dict get [Pmem info] stub] ne "openocd"} {
        Fail UNSUPPORTED "\"[lrange $args 0 1]\" needs OpenOCD itself; connect through it, or leave this line out"
    }
    Lines [split [Pmem monitor $args] \n]
}

proc ::openocd::State {} {
    dict get {IDLE halted DEBUG halted EXITED halted RUNNING running OFFLINE unknown} [Pmem stat]
}

# Each core has a command of this name, as each target has in OpenOCD.
proc ::openocd::TargetName {core} {
    interp alias {} core$core.cpu {} ::openocd::OnTarget $core
}

proc ::openocd::OnTarget {core command args} {
    variable chosen
    set before $chosen
    set chosen $core
    try {
        if {$command eq "curstate"} {
            return [State]
        }
        if {![regexp {^(?:m[dw][bhwd]|(?:read|write)_memory|[gs]et_reg|mem2array|array2mem)$} $command]} {
            Fail USAGE "bad subcommand \"$command\": must be curstate, get_reg, set_reg or a memory command"
        }
        uplevel 1 [list ::openocd::$command {*}$args]
    } finally {
        set chosen $before
    }
}

::openocd::Define target {subcommand args} {
    switch -- $subcommand {
        current {TargetName [Core]}
        names {lmap core [pmem list] {TargetName $core}}
        default {Fail UNSUPPORTED "\"target $subcommand\" configures OpenOCD; move it to a file for --target openocd:FILE"}
    }
}

::openocd::Define targets {{name ""}} {
    variable chosen
    if {$name eq ""} {
        return [Lines [lmap core [pmem list] {
            format "%2d%s %-18s %s" $core [expr {$core == [Core] ? "*" : " "}] [TargetName $core] [OnTarget $core curstate]
        }]]
    }
    foreach core [pmem list] {
        if {$name eq $core || $name eq [TargetName $core]} {
            set chosen $core
            return
        }
    }
    Fail USAGE "no target \"$name\": must be one of [join [target names] {, }]"
}

# pmemsh has connected by now, so this only fails if there is no target.
::openocd::Define init {} {
    Pmem stat
    return
}

::openocd::Define shutdown {{how ""}} {
    exit [expr {$how eq "error"}]
}

::openocd::Define echo {args} {
    if {[llength $args] == 2 && [lindex $args 0] eq "-n"} {
        puts -nonewline stdout [lindex $args 1]
    } elseif {[llength $args] == 1} {
        puts stdout [lindex $args 0]
    } else {
        Usage "echo ?-n? string"
    }
}

::openocd::Define sleep {ms {busy ""}} {
    after [Number $ms]
}

::openocd::Define ms {} {
    clock milliseconds
}

::openocd::Define capture {script} {
    uplevel 1 $script
}

::openocd::Define adapter {args} {
    Forward adapter {*}$args
}

# Scripts source mem_helper.tcl for mrw and mmw, which are here already.
::openocd::Define find {file} {
    if {[file exists $file]} {
        return $file
    }
    if {$file eq "mem_helper.tcl"} {
        return [expr {$::tcl_platform(platform) eq "windows" ? "NUL" : "/dev/null"}]
    }
    Fail FILE "cannot find \"$file\"; a file that configures OpenOCD goes in --target openocd:FILE"
}

# A script describes its procs with these. Our "help" shows a proc's parameters in any case.
::openocd::Define add_help_text {command text} {}
::openocd::Define add_usage_text {command text} {}
