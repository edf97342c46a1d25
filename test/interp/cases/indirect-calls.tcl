# What tclsh compiles inline and what it does not, where that shows: through aliases, under traces, after an error.

set prelude {
    proc contexts {script} {regexp -all -inline -line {^    \(.*\)$} [uplevel 1 [list traceOf $script]]}
}

apart "an alias to a loop is named in the trace" {
    interp alias {} each {} foreach
    proc p {} {each a 1 {
        error x}}
    lrange [contexts p] 0 1
} {{    ("foreach" body line 2)} {    (procedure "p" line 1)}}

apart "an alias to if is named in the trace" {
    interp alias {} always {} if 1
    proc p {} {always {error x}}
    lrange [split [traceOf p] \n] 3 4
} {{    invoked from within} {"always {error x}"}}

apart "a renamed loop is still compiled" {
    rename while until
    proc p {} {until 1 {error x}}
    lindex [contexts p] 0
} {    (procedure "p" line 1)}

apart "a traced loop is named in the trace" {
    trace add execution foreach leave log
    proc p {} {foreach a 1 {error x}}
    lindex [contexts p] 0
} {    ("foreach" body line 1)}

apart "so is a loop whose steps are traced" {
    proc p {} {while 1 {error x}}
    trace add execution p enterstep log
    lindex [contexts p] 0
} {    ("while" body line 1)}

apart "an error with its own trace keeps the line of the last one" {
    proc raise {} {error a b}
    proc p {} {
        if {[catch {
            error z}]} {raise}
    }
    lindex [contexts p] 0
} {    (procedure "raise" line 3)}

apart "but not in a script that is evaluated afterwards" {
    proc raise {} {error a b}
    catch {

        error z}
    lindex [contexts raise] 0
} {    (procedure "raise" line 1)}

apart "a script is not placed in a word that happens to contain its text" {
    proc l {} {set ::logged [dict get [info frame -1] line]}
    eval "\n\nafter 0 l; vwait logged"
    set logged
} 1

check "a compiled array set makes the array before it reads a computed list" {
    list [apply {{l} {catch {array set a $l}; array exists a}} x] [apply {{} {catch {array set a x}; array exists a}}]
} {1 0}

refuses {
    set a(x) 1
    trace add variable a read {unset a; set a(y) 1;#}
    set a(x)
} {can't read "a(x)": no such element in array}
