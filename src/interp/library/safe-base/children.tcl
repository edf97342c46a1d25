# The Safe Base: making, configuring and deleting safe interpreters that may source files and load packages.

namespace eval ::safe {
    namespace export interpCreate interpInit interpConfigure interpDelete interpAddToAccessPath \
        interpFindInAccessPath setLogCmd

    # By child: its -accessPath, -statics, -nested and -deleteHook.
    variable Settings
    array set Settings {}
    variable Log
    append Log {}

    proc setLogCmd {args} {
        variable Log
        if {[llength $args] == 0} {return $Log}
        set Log [expr {[llength $args] == 1 ? [lindex $args 0] : $args}]
        return
    }

    proc Log {child message {kind ERROR}} {
        variable Log
        if {[llength $Log] > 0} {{*}$Log "$kind for slave $child : $message"}
        return
    }

    proc Managed {child} {
        variable Settings
        if {[info exists Settings($child)] && [interp exists $child]} {return $Settings($child)}
        return -level 2 -code error "\"$child\" is not an interpreter managed by ::safe::"
    }

    proc CheckName {child} {
        set name [lindex $child end]
        if {[string match *:::* $name]} {error "interpreter name has excess colons in namespace separators"}
        if {[string match ::* $name]} {error {interpreter name must not begin "::"}}
        if {[string match *:: $name]} {error {interpreter name must not end in "::"}}
    }

    proc Apply {child options} {
        variable Settings
        set settings [dict merge $Settings($child) $options]
        lassign [dict values $settings] folders statics nested hook
        if {[llength $folders] == 0} {set folders [DefaultAccessPath $child]}
        Log $child "Setting accessPath=($folders) staticsok=$statics nestedok=$nested deletehook=($hook)" NOTICE
        set Settings($child) $settings
        if {[dict exists $options -accessPath]} {SetAccessPath $child $folders} else {PublishAccessPath $child}
    }

    proc Initialize {child options} {
        variable Settings
        interp expose $child file
        InstallAliases $child
        interp eval $child {
            ::tcl::LoadLibrary auto-load
            package unknown {::tcl::tm::UnknownHandler ::tclPkgUnknown}
            set ::auto_noexec 1
            set ::auto_path {}
        }
        set Settings($child) {-accessPath {} -statics 1 -nested 0 -deleteHook {}}
        Apply $child [dict merge $Settings($child) $options]
        return $child
    }

    proc interpCreate {args} {
        lassign [ReadArguments $::safe::OptionalName $args] child options
        CheckName $child
        set child [namespace eval :: [list ::interp create -safe -- {*}[if {$child ne ""} {list $child}]]]
        Log $child Created NOTICE
        Initialize $child $options
    }

    proc interpInit {args} {
        lassign [ReadArguments $::safe::RequiredName $args] child options
        if {![interp exists $child]} {return -code error "\"$child\" is not an interpreter"}
        CheckName $child
        Initialize $child $options
    }

    proc interpConfigure {args} {
        if {[llength $args] == 2} {
            set settings [Managed [lindex $args 0]]
            lassign [OptionRow [lindex $args 1]] name
            if {[dict exists $settings $name]} {return [list $name [dict get $settings $name]]}
            lassign [dict get $::safe::Flags $name] instead
            return -code error "ambigous query (get or set $name ?) use $instead instead"
        }
        lassign [ReadArguments $::safe::RequiredName $args] child options
        set settings [Managed $child]
        if {[llength $args] == 1} {return $settings}
        Apply $child $options
        if {[dict exists $options -accessPath]} {ForgetIndexes $child}
        return
    }

    proc interpDelete {child} {
        variable Settings
        Log $child "About to delete" NOTICE
        foreach name [interp children $child] {
            if {[info exists Settings([list {*}$child $name])]} {interpDelete [list {*}$child $name]}
        }
        if {[info exists Settings($child)]} {
            set hook [dict get $Settings($child) -deleteHook]
            # The hook may ask about the child, or delete it.
            dict set Settings($child) -deleteHook {}
            if {[llength $hook] > 0 && [catch {{*}$hook $child} message]} {Log $child "Delete hook error ($message)"}
            unset -nocomplain Settings($child)
        }
        if {![interp exists $child]} return
        interp delete $child
        Log $child Deleted NOTICE
    }
}
