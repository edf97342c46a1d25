# Encodings with escape sequences, links in paths, and what pipes and sockets do when their far end moves on.

set prelude {
    proc put {name bytes} {set f [open $name wb]; puts -nonewline $f $bytes; close $f; return $name}
    proc hexOf {name} {set f [open $name rb]; try {binary encode hex [read $f]} finally {close $f}}
    proc accept {channel args} {set ::peer $channel}
    proc await {name} {set timer [after 5000 [list set $name late]]; vwait $name; after cancel $timer; set $name}
    proc portOf {server} {lindex [fconfigure $server -sockname] 2}
}

apart {output stays shifted across a flush, and shifts back at the end} {
    set f [open a w]
    fconfigure $f -encoding iso2022-jp
    puts -nonewline $f \u4e4e
    flush $f
    puts -nonewline $f \u4e5e
    close $f
    hexOf a
} 1b2442384338701b2842

apart {a read stops within a shifted run} {
    set f [open [put a \x1b\$B8C8p\x1b(Bab]]
    fconfigure $f -encoding iso2022-jp -buffersize 1
    list [read $f 1] [read $f 1] [read $f]
} [list \u4e4e \u4e5e ab]

gives {binary encode hex [encoding convertto iso2022-jp \uac00\uff71a]} 1b24284330211b284ab1611b2842
gives {binary encode hex [encoding convertto iso2022 \u00e9]} e9
gives {binary encode hex [encoding convertto iso2022-kr {}]} 1b242943
gives {encoding convertfrom iso2022-jp \x1b(J~\x1b\$B8} \u203e

apart {a file of escape sequences} {
    put pmemsh-shifting.enc "# Latin and Cyrillic\nE\ninit <\nfinal >\niso8859-1 \\x01\niso8859-5 \\x02\n"
    set folders [encoding dirs]
    encoding dirs [list [pwd] {*}$folders]
    try {encoding convertto pmemsh-shifting a\u0416} finally {encoding dirs $folders}
} <a\x02\xb6\x01>

apart {source follows the system encoding} {
    put a "string length \xc3\xa9"
    encoding system iso8859-1
    try {source a} finally {encoding system utf-8}
} 2

apart {pwd keeps the name of a link} {
    file mkdir d
    file link l d
    cd l
    list [file tail [pwd]] [file tail [file normalize .]] [file tail [file dirname [file normalize x]]]
} {l l d}

apart {a folder is not emptied by the name of a dot} {
    file mkdir d/e
    list [attempt {file delete -force d/.}] [file exists d/e]
} {{1 {error deleting "d/.": invalid argument}} 1}

apart {a name that is not UTF-8 is copied and deleted with its folder} {
    file mkdir d
    exec sh -c {touch "d/$(printf 'a\351')"}
    file copy d e
    file delete -force d
    list [file exists d] [llength [glob e/*]]
} {0 1}

apart {a FIFO is copied as one} {exec mkfifo p; file copy p q; file type q} fifo
apart {a link's target is checked first} {attempt {file link [put a x] b}} {1 {could not create new link "a": target "b" doesn't exist}}

apart {glob leaves a tilde as it finds it} {
    file mkdir ./~d
    put ./~d/f x
    list [glob -types d *] [glob */*] [glob -directory ./~d {}]
} {~d ~d/f ./~d}

fails {glob of an unknown user} {glob ~no-such-user/*} {user "no-such-user" doesn't exist} {TCL LOOKUP USER no-such-user}
fails {a missing variable of the environment} {set env(PMEMSH_MISSING)} {can't read "env(PMEMSH_MISSING)": no such variable}
fails {-blocking takes no other number} {fconfigure stdout -blocking 2} {expected boolean value but got "2"} {TCL VALUE BOOLEAN}

apart {a non-blocking read takes all that a pipe holds} {
    lassign [chan pipe] r w
    fconfigure $w -buffering none
    fconfigure $r -blocking 0 -buffersize 10
    puts -nonewline $w a\n0123456789abc
    gets $r
    puts -nonewline $w def
    read $r
} 0123456789abcdef

apart {a reset connection has ended} {
    set client [socket 127.0.0.1 [portOf [socket -server accept -myaddr 127.0.0.1 0]]]
    await ::peer
    puts $client unread
    flush $client
    close $peer
    list [read $client] [eof $client]
} {{} 1}

apart {a server whose interpreter has gone turns connections away} {
    interp create child
    set server [child eval {socket -server list -myaddr 127.0.0.1 0}]
    interp share child $server {}
    interp delete child
    set client [socket 127.0.0.1 [portOf $server]]
    fileevent $client readable {set ::ended [list [read $client] [eof $client]]}
    await ::ended
} {{} 1}

apart {copying nothing reads and flushes nothing} {
    set f [open [put a abc]]
    set g [open b w]
    read $f
    puts $g held
    list [fcopy $f $g -size 0] [eof $f] [fcopy $f $g] [file size b]
} {0 1 0 0}

apart {a handler is asked to fill the buffer in use, and to block for a seek} {
    proc handler {method channel args} {
        log $method {*}$args
        switch $method {
            initialize {list initialize finalize watch read seek blocking}
            read {string range ab 0 [expr {[incr ::reads] == 1 ? 1 : -1}]}
            seek {return 0}
        }
    }
    set c [chan create read handler]
    gets $c
    fconfigure $c -blocking 0
    seek $c 0
    lrange $log 1 end
} {{read 4096} {read 4094} {blocking 0} {blocking 1} {seek 0 start} {blocking 0}}

apart {a channel says how compressed data is damaged} {
    attempt {read [zlib push gunzip [open [put a {not compressed}] rb]]}
} {1 {incorrect header check}}

apart {a dictionary may come late} {
    set f [open [put a [[zlib stream compress -dictionary hello] add -finalize hellohello]] rb]
    zlib push decompress $f
    list [catch {read $f}] [fconfigure $f -dictionary hello] [read $f]
} {1 {} hellohello}

gives {clock add 9007199254740993 1 second} 9007199254740994
gives {clock format 9007199254740993 -format %s -gmt 1} 9007199254740993
refuses {clock format 9223372036854775808} {integer value too large to represent}

check {:localtime follows TZ} {
    set env(TZ) EST5EDT
    try {clock format 1000000000 -timezone :localtime -format {%H %Z}} finally {unset env(TZ)}
} {21 -0400}

if {[file exists /usr/share/tcltk/tcl8.6/msgs/ja.msg]} {
    gives {clock format 0 -gmt 1 -locale ja -format %EY} \u662d\u548c45
    gives {clock format 0 -gmt 1 -locale de_AT -format {%b %x}} "J\u00e4n 1970-01-01"
}
