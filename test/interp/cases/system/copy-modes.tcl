# What a copy does to the modes of its channels.

set prelude {
    proc handler {method channel args} {
        if {$method eq "initialize"} {return {initialize finalize watch read blocking}}
        if {$method ne "watch"} {log $method {*}$args}
        if {$method eq "blocking" && [info exists ::refusal]} {error $::refusal}
    }
    set in [chan create read handler]
    set out [open out w]
}

apart {a copy in the foreground makes its channels block} {
    fconfigure $in -blocking 0
    fcopy $in $out
    list $log [fconfigure $in -blocking]
} {{{blocking 0} {blocking 1} {read 4096} {blocking 0}} 0}

apart {a copy leaves alone a mode that suits it} {
    fcopy $in $out
    set log
} {{read 4096}}

apart {closing a channel ends the copy and restores the mode} {
    fcopy $in $out -command log
    close $in
    list $log [fconfigure $out -blocking]
} {{{blocking 0} {blocking 1} finalize} 1}

apart {a channel that will not change its mode is not copied} {
    set refusal no
    list [attempt {fcopy $in $out -command log}] [attempt {puts $out free}]
} {{1 no} {0 {}}}

apart {a channel has no position during a copy} {
    fcopy $in $out -command log
    set during [tell $out]
    close $in
    list $during [tell $out]
} {-1 0}

set prelude {}
