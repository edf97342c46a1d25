# Exactly when channels call the scripts behind them.

set prelude {
    proc put {name bytes} {set f [open $name wb]; puts -nonewline $f $bytes; close $f; return $name}
    proc contents {name} {set f [open $name rb]; try {read $f} finally {close $f}}
    proc transform {methods method handle args} {
        if {$method eq "initialize"} {return [list initialize finalize {*}$methods]}
        log $method {*}$args
        switch $method {read - write {lindex $args 0} drain {return D} flush {return F} limit? {return -1}}
    }
    proc sink {method channel args} {
        if {$method eq "initialize"} {return {initialize finalize watch write}}
        log $method {*}$args
        string length [lindex $args 0]
    }
}

apart {a transform is drained at each end of its input, and not asked in between} {
    set f [chan push [open [put a abc]] {transform {read drain limit?}}]
    list [read $f] [read $f] $log
} {abcD D {limit? {read abc} limit? drain limit? drain}}

apart {a seek drops what a transform holds} {
    set f [chan push [open [put a abc] r+] {transform {read write flush}}]
    seek $f 1
    close $f
    list $log [contents a]
} {{flush flush finalize} aFc}

apart {a line, its end and the end of the file are written separately} {
    set c [chan create write sink]
    fconfigure $c -buffering none -eofchar z
    puts $c a
    close $c
    set log
} [list {write a} [list write \n] {write z} finalize]

apart {a failing handler takes its successor with it} {
    proc bgerror {message} {log $message}
    set f [open a w]
    fileevent $f writable {fileevent $f writable {}; fileevent $f writable {log next; close $f}; error first}
    update
    list $log [fileevent $f writable]
} {first {}}

apart {output that fails in the background fails the next transfer} {
    proc stalling {method args} {
        if {$method eq "initialize"} {return {initialize finalize watch write}}
        if {$method eq "write"} {error [expr {[incr ::writes] == 1 ? "EAGAIN" : "broken"}]}
    }
    set c [chan create write stalling]
    fconfigure $c -blocking 0
    puts $c a
    flush $c
    chan postevent $c write
    list [attempt {puts $c b}] [attempt {close $c}]
} {{1 broken} {0 {}}}

apart {a buffer fills by bytes} {
    puts -nonewline [open a w] [string repeat \u00e9 3000]
    file size a
} 4096

apart {a handler's error keeps the order of its options} {
    catch {chan create read {apply {args {error broken}}}} message options
    dict keys $options
} {-errorstack -errorcode -errorinfo -errorline -code -level}

gives {chan names std*} {stdin stdout stderr}
gives {lmap mode {gunzip inflate decompress} {[zlib stream $mode] checksum}} {0 1 1}
