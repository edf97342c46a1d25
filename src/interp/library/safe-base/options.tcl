# The options of the Safe Base's commands, and the tables that its errors show of them.

namespace eval ::safe {
    # Each is a row of those tables: name, type, default and purpose.
    variable Options {
        {-accessPath list () {access path for the slave}}
        {-noStatics boolflag (false) {prevent loading of statically linked pkgs}}
        {-statics boolean (true) {loading of statically linked pkgs}}
        {-nestedLoadOk boolflag (false) {allow nested loading}}
        {-nested boolean (false) {nested loading}}
        {-deleteHook script () {delete hook}}
    }
    variable RequiredName {slave name () {name of the slave}}
    variable OptionalName {?slave? name () {name of the slave (optional)}}
    # The option and the value that each flag is short for.
    variable Flags {-noStatics {-statics 0} -nestedLoadOk {-nested 1}}

    proc Table {title rows} {
        set widths [lmap column {0 1 2} {
            tcl::mathfunc::max {*}[lmap row $rows {string length [lindex $row $column]}]
        }]
        set layout [format {    %%-%ds %%-%ds %%-%ds %%s} {*}$widths]
        join [list $title {*}[lmap row $rows {format $layout {*}$row}]] \n
    }

    proc Usage {title nameRow} {
        variable Options
        set heading {{Var/FlagName Type Value Help} {------------ ---- ----- ----} {(-help {} {} {gives this help)}}}
        Table $title [list {*}$heading $nameRow {*}$Options]
    }

    proc NoValue {row} {
        error [Table "no value given for parameter \"[lindex $row 0]\" (use -help for full usage) :" [list $row]]
    }

    proc OptionRow {word} {
        variable Options
        set rows [lmap row $Options {
            if {[string equal -nocase $word [lindex $row 0]]} {return $row}
            if {![string equal -nocase -length [string length $word] $word [lindex $row 0]]} continue
            set row
        }]
        if {[llength $rows] == 0} {error [Table "bad flag \"$word\", must be one of" $Options]}
        if {[llength $rows] > 1} {error [Table "ambigous option \"$word\", choose from:" $rows]}
        lindex $rows 0
    }

    # The child's name, and the options that are given, with flags as what they are short for.
    proc ReadArguments {nameRow words} {
        set first [lindex $words 0]
        if {$first eq "-help"} {error [Usage "Usage information:" $nameRow]}
        if {$nameRow eq $::safe::OptionalName && [string match -* $first]} {set words [list {} {*}$words]}
        if {$nameRow eq $::safe::RequiredName && [llength $words] == 0} {NoValue $nameRow}
        set words [lassign $words child]
        set given {}
        while {[string match -* [lindex $words 0]]} {
            set words [lassign $words word]
            if {$word eq "--"} break
            lassign [set row [OptionRow $word]] name type
            set value 1
            if {$type ne "boolflag"} {
                if {[llength $words] == 0} {NoValue $row}
                set words [lassign $words value]
            }
            if {$type in {boolean list} && ![string is $type -strict $value]} {
                error [Table "bad value \"$value\" for parameter" [list $row]]
            }
            if {$type eq "boolean"} {set value [string is true $value]}
            dict set given $name $value
        }
        if {[llength $words] > 0} {error [Usage "too many arguments (unexpected argument(s): $words), usage:" $nameRow]}
        list $child [WithoutFlags $given]
    }

    proc WithoutFlags {options} {
        dict for {flag meaning} $::safe::Flags {
            if {![dict exists $options $flag]} continue
            lassign $meaning name value
            if {[dict exists $options $name] && [dict get $options $name] != $value} {
                error "conflicting values given for $name and $flag"
            }
            set options [dict replace [dict remove $options $flag] $name $value]
        }
        return $options
    }
}
