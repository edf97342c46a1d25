apart "instances and objects that mix a class in are listed as they came" {
    oo::class create A
    oo::object create o
    oo::objdefine o mixin A
    A create p
    A create q
    oo::objdefine p class A
    info class instances A
} {::o ::p ::q}

apart "and deleted in the opposite order" {
    oo::class create A {destructor {log [self]}}
    A create p
    oo::object create o
    oo::objdefine o mixin A
    trace add command o delete {apply {args {log ::o}}}
    A create q
    A destroy
    lsearch -all -inline -not $log ::o
} {::q ::p}

apart "an object keeps its name while its variables go" {
    oo::class create A {
        variable x
        constructor {} {set x 1; trace add variable x unset {apply {args {log [info commands ::o]}}}}
    }
    [A create o] destroy
    list $log [info commands o]
} {::o {}}

apart "a name that is only exported has no definition" {
    oo::class create A {export m}
    list [attempt {info class definition A m}] [attempt {info class methodtype A m}]
} {{1 {definition not available for this kind of method}} {1 {unknown method "m"}}}

apart "varname names the variable as it was written" {
    oo::objdefine [oo::object create o] export varname
    lindex [failure {o varname a::b}] 1
} {TCL LOOKUP VARIABLE a::b}

apart "a trace shows what an abbreviated definition stood for" {
    oo::class create A
    lindex [split [traceOf {oo::define A {meth m}}] \n] 2
} {"method m"}

apart "a copy fails if its callback ends in any other way than well" {
    oo::objdefine [oo::object create o] method <cloned> {origin} {return -code break}
    list [attempt {oo::copy o p}] [info commands p]
} {{1 {}} {}}
