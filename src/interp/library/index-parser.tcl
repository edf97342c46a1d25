# Finds what a script defines without running it: the script is read by an interpreter in which nothing works but the
# commands registered here. Extensions register their own, which add to `index` for `scriptFile`.

namespace eval ::auto_mkindex_parser {
    variable parser {} index {} scriptFile {}
    # The namespaces that the script is in, innermost first.
    variable contextStack {}
    # What sets up each new parser.
    variable initCommands

    proc init {} {
        variable parser [interp create -safe]
        $parser eval {proc unknown args {}; namespace delete ::oo}
        foreach name [$parser eval {info commands}] {
            if {$name ne "unknown"} {$parser hide $name}
        }
        foreach script $::auto_mkindex_parser::initCommands {eval $script}
    }

    proc cleanup {} {
        interp delete $::auto_mkindex_parser::parser
    }

    # The lines of an index for one file.
    proc mkindex {file} {
        variable parser
        variable index {} scriptFile $file contextStack {} imported {}
        set channel [open $file]
        try {
            chan configure $channel -eofchar \x1a
            set script [read $channel]
        } finally {
            close $channel
        }
        # No variable has a value here, so a dollar sign has to stand for itself.
        $parser eval [string map [list \$ \0] $script]
        foreach pattern $imported {catch {$parser invokehidden -global namespace forget $pattern}}
        return $index
    }

    proc hook {cmd} {lappend ::auto_mkindex_parser::initCommands $cmd}

    # For a script that is to run in the parser, where all the commands are in sight while it does.
    proc slavehook {cmd} {hook [list ::auto_mkindex_parser::Unveiled $cmd]}

    proc Unveiled {script} {
        variable parser
        set names [lmap name [$parser hidden] {
            if {$name in {source load unload exec exit open socket cd pwd glob file encoding fconfigure}} continue
            if {[string match tcl:* $name] || [catch {$parser expose $name}]} continue
            set name
        }]
        try {$parser eval $script} finally {foreach name $names {$parser hide $name}}
    }

    proc command {name arglist body} {hook [list ::auto_mkindex_parser::commandInit $name $arglist $body]}

    proc commandInit {name arglist body} {
        variable parser
        set handler ::auto_mkindex_parser::On_[string map {:: _} $name]
        proc $handler $arglist $body
        $parser alias $name $handler
        set home [namespace qualifiers $name]
        if {$home eq ""} return
        # So that scripts can import it.
        $parser invokehidden -namespace $home namespace export [namespace tail $name]
    }

    # A command's name as indexes have it.
    proc fullname {name} {
        foreach outer $::auto_mkindex_parser::contextStack {
            if {[string match ::* $name]} break
            set name ${outer}::$name
        }
        string map [list \0 \$] [lindex [auto_qualify $name ::] 0]
    }

    proc indexEntry {name} {
        variable index
        set key [regsub -all {[][{}$"\\; ]} [fullname $name] {\\&}]
        set key [string map {\n \\n \t \\t \r \\r \v \\v \f \\f} $key]
        variable scriptFile
        append index "set auto_index($key) \[list source \[file join \$dir [file split $scriptFile]\]\]\n"
        return
    }

    # `auto_reset` has this file read again.
    if {[info exists initCommands]} return

    command proc {name args} {indexEntry $name}

    foreach maker {oo::class class} {
        command $maker {{action {}} {name {}} args} {if {$action eq "create"} {indexEntry $name}}
    }
    unset maker

    command namespace {{action {}} args} {
        variable parser
        variable contextStack
        switch -- $action {
            eval {
                set outer $contextStack
                set contextStack [list [lindex $args 0] {*}$outer]
                try {$parser eval {*}[lrange $args 1 end]} finally {set contextStack $outer}
            }
            import {
                foreach pattern $args {
                    if {$pattern eq "-force"} continue
                    lappend ::auto_mkindex_parser::imported $pattern
                    catch {$parser invokehidden -global namespace import -force $pattern}
                }
            }
            ensemble {
                if {[lindex $args 0] ne "create" || [llength $args] % 2 == 0} return
                set name [dict get [dict merge {-command {}} [lrange $args 1 end]] -command]
                indexEntry [expr {$name eq "" ? "::[string trim [fullname {}] :]" : $name}]
            }
        }
        return
    }
}
