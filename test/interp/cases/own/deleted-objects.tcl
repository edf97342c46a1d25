# tclsh crashes on this.

set prelude {
    proc hot {script} {
        for {set turn 0} {$turn < 200} {incr turn} {set ending [list [catch {uplevel #0 $script} result] $result]}
        return $ending
    }
}

apart {a method cannot call through a my that is gone} {
    oo::class create A {method m {} {my n}; method n {} {if {$::deopts} {info level}; return n}}
    A create a
    proc f {} {a m}
    set x [info object namespace a]::x
    set $x 1
    trace add variable $x unset {apply {args {set ::deopts 1; log {*}[attempt f]}}}
    set deopts 0
    hot f
    rename a {}
    set log
} {{1 {invalid command name "my"}}}
