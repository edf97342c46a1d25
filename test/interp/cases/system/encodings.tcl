set prelude {
    proc mk {d {n t}} {set f [open $n wb]; puts -nonewline $f $d; close $f}
    proc rd {{n t}} {set f [open $n rb]; set d [read $f]; close $f; binary encode hex $d}
    proc op {d args} {mk $d; set f [open t]; fconfigure $f -buffersize 4096 {*}$args; set f}
    proc st f {list [tell $f] [eof $f] [fblocked $f] [chan pending input $f]}
}

apart {channel encodings 1} {
    lmap d {a\xc3 \xe4\xb9 \xff\x80a \xc0\x80 \xf0\x9f\x98\x80} \
        {set f [op $d -encoding utf-8]; lmap c [split [read $f] {}] {scan $c %c}}
} {{97 195} {228 185} {255 128 97} 0 128512}

apart {channel encodings 2} {
    set f [op "\xc3\xa9\xc3\xa9" -encoding utf-8]
    list [read $f 1] [tell $f] [fconfigure $f -encoding binary] [read $f]
} "\u00e9 2 \{\} \u00c3\u00a9"

set prelude {
    file mkdir d/e .h {s p}
    foreach n {a.c b.c ab .x d/f d/e/g ./~t {[z]}} {close [open $n w]}
    file link l d
    exec ln -s nope broken
    proc g args {list [catch {lsort [glob {*}$args]} m] $m}
}

apart {encoding 1} {
    list [attempt encoding] [attempt {encoding x}] \
        [lmap s {convertfrom convertto {convertto a b c} {names a} {system a b} {dirs a b} {system x} {convertto x a} {convertto binary a} {dirs "\{"}} {failure "encoding $s"}]
} [list \
    {1 {wrong # args: should be "encoding subcommand ?arg ...?"}} \
    {1 {unknown or ambiguous subcommand "x": must be convertfrom, convertto, dirs, names, or system}} \
    {{{wrong # args: should be "encoding convertfrom ?encoding? data"} {TCL WRONGARGS}} {{wrong # args: should be "encoding convertto ?encoding? data"} {TCL WRONGARGS}} {{wrong # args: should be "encoding convertto ?encoding? data"} {TCL WRONGARGS}} {{wrong # args: should be "encoding names"} {TCL WRONGARGS}} {{wrong # args: should be "encoding system ?encoding?"} {TCL WRONGARGS}} {{wrong # args: should be "encoding dirs ?dirList?"} {TCL WRONGARGS}} {{unknown encoding "x"} {TCL LOOKUP ENCODING x}} {{unknown encoding "x"} {TCL LOOKUP ENCODING x}} {{unknown encoding "binary"} {TCL LOOKUP ENCODING binary}} {expected\ directory\ list\ but\ got\ \"\{\" {TCL OPERATION ENCODING BADPATH}}}]

apart {encoding 2} {
    lmap s {\ud83d\ude00 \ud83d \ude00\ud83d \uffff} \
        {list [binary encode hex [encoding convertto utf-8 $s]] [binary encode hex [encoding convertto unicode $s]]}
} {{f09f9880 3dd800de} {eda0bd 3dd8} {edb880eda0bd 00de3dd8} {efbfbf ffff}}

set prelude {}

apart {ISO 2022 and its character sets 1} {
    lmap s {abc \u4e4e a\u4e4e\u4e5eb \u4e4e\xe9\n} {binary encode hex [encoding convertto iso2022-jp $s]}
} {616263 1b244238431b2842 611b2442384338701b284262 1b244238431b2428442b311b28420a}

apart {ISO 2022 and its character sets 2} {
    lmap d {"a\x1b\$B8C8p\x1b(Bb" "\x1b\$@8C\x1b(Jb" "\x1b\$(D+1\x1b(B"} {encoding convertfrom iso2022-jp $d}
} "a\u4e4e\u4e5eb \u4e4eb \u00e9"

apart {ISO 2022 and its character sets 3} {
    list [binary encode hex [encoding convertto jis0201 a\uff71\u203e]] [encoding convertfrom jis0212 +1] \
        [encoding convertto jis0212 \xe9] [encoding convertfrom jis0208 8C]
} "61b17e \u00e9 +1 \u4e4e"

apart {ISO 2022 and its character sets 4} {
    set f [open t w]
    fconfigure $f -encoding iso2022-jp
    puts $f "a\u4e4e\u4e5e\nb\u4e4e"
    close $f
    lmap b {1 3 4096} {set f [open t]; fconfigure $f -encoding iso2022-jp -buffersize $b; list [gets $f] [read $f]}
} "\{a\u4e4e\u4e5e \{b\u4e4e\u000a\}\} \{a\u4e4e\u4e5e \{b\u4e4e\u000a\}\} \{a\u4e4e\u4e5e \{b\u4e4e\u000a\}\}"

apart {NUL is a pair of bytes in a two-byte character set} {
    lmap name {jis0208 jis0212 ksc5601} {
        list [binary encode hex [encoding convertto $name \0]] [string length [encoding convertfrom $name \0\0]]
    }
} {{0000 1} {0000 1} {0000 1}}

apart {half a pair at the end is dropped} {encoding convertfrom jis0208 8C8} \u4e4e
