set prelude $writeProc
append prelude {
    proc child {args} {safe::interpCreate s -accessPath [list [info library] {*}[lmap name $args {file normalize $name}]]}
    proc firstLine {script} {lindex [split [lindex [attempt $script] 1] \n] 0}
    auto_load safe::interpCreate
}

apart "errors in options say what was wrong" {
    lmap words {-help {s -x} {s -n} {s t} {s -nested} {s -statics x} {s -noStatics -statics 1} ::s} {
        firstLine [list safe::interpCreate {*}$words]
    }
} [list {Usage information:} {bad flag "-x", must be one of} {ambigous option "-n", choose from:} \
    {too many arguments (unexpected argument(s): t), usage:} \
    {no value given for parameter "-nested" (use -help for full usage) :} {bad value "x" for parameter} \
    {conflicting values given for -statics and -noStatics} {interpreter name must not begin "::"}]

apart "and show the options in columns" {
    lrange [split [lindex [attempt {safe::interpCreate s -nest 1}] 1] \n] 1 end
} {{    -nestedLoadOk boolflag (false) allow nested loading} {    -nested       boolean  (false) nested loading}}

apart "the log has the reasons that the child does not get" {
    write d/sub/a.tcl {}
    child d
    safe::setLogCmd log
    set results [lmap name {sub sub/a.tcl none ../d/x} {
        lindex [attempt [list s eval [list source "\$p(:1:)/$name"]]] 1
    }]
    list $results [lmap entry $log {string map [list [pwd] {} {ERROR for slave s : } {}] [lindex $entry 0]}]
} [list {{permission denied} {permission denied} {no such file or directory} {permission denied}} [list \
    {"/d/sub": is a directory} {"/d/sub/a.tcl": not in access_path} {/d/none:no such file or directory} \
    {invalid characters in path $p(:1:)/../d/x}]]

apart "load heeds -statics and -nested" {
    child
    safe::interpConfigure s -statics 0
    lmap words {x {{}} {{} P} {{} P t} {a b c d}} {lindex [attempt {s eval load $words}] 1}
} [list {permission denied (path)} {load error: empty filename and no package name} \
    {permission denied (static package)} {permission denied (nested load)} {load error: too many arguments}]

apart "glob sees only the folders of the access path" {
    write d/in/pkgIndex.tcl {}
    write d/out/pkgIndex.tcl {}
    child d d/in
    lmap words {{-join * pkgIndex.tcl} out/* */*.tcl ../* none {-nocomplain out/*}} {
        lindex [attempt {s eval {glob -directory {$p(:1:)}} $words}] 1
    }
} {{{$p(:1:)/in/pkgIndex.tcl}} {permission denied} {permission denied} {permission denied} {script error} {}}

apart "file and encoding keep their harmless parts" {
    child
    lmap script {{file root a.b} {file tail ~} {file separator} {file isdir /} {encoding dirs}} {
        lindex [attempt {s eval $script}] 1
    }
} [list a ./~ / {not allowed to invoke subcommand isdirectory of file} \
    {bad option "dirs": must be convertfrom, convertto, names, or system}]

apart "a new access path makes the child forget what the old tokens led to" {
    write p/pkgIndex.tcl {package ifneeded P 1 [list source [file join $dir p.tcl]]}
    write p/p.tcl {package provide P 1}
    write q/q.tcl {proc q {} {return found}}
    auto_mkindex q
    child p q
    s eval {catch {package require none}; auto_load none}
    safe::interpConfigure s -accessPath [list [info library] [pwd]/q [pwd]/p]
    s eval {list [package versions P] [package require P] [q]}
} {{} 1 found}

apart "modules are found at any depth" {
    write m/a/b/c-3.tm {}
    tcl::tm::path add [pwd]/m
    child
    s eval {package require a::b::c}
} 3

apart "a folder that is added goes on the child's auto_path" {
    child
    expr {[safe::interpAddToAccessPath s [pwd]] eq [lindex [s eval {set auto_path}] end]}
} 1
