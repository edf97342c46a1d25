# Finding packages: as modules along the module path, and through the pkgIndex.tcl files along auto_path.

namespace eval ::tcl::Pkg {
    # Debian keeps `opt` and the first version of `http` with Tcl's own library, which is not on our path.
    proc BundledFolders {} {
        if {[interp issafe]} return
        glob -nocomplain -types d -directory /usr/share/tcltk/tcl8.6 opt0.4 http1.0
    }

    # An index runs in the global namespace, and finds its own folder in `dir`.
    variable indexReader {{file dir} {
        global auto_path env
        try {
            source $file
        } trap {POSIX EACCES} {} {
        } on error message {
            tclLog "error reading package index file $file: $message"
        }
    }}

    proc ReadIndex {file} {tailcall ::apply $::tcl::Pkg::indexReader $file [file dirname $file]}
}

proc tclPkgUnknown {name args} {
    global auto_path
    if {![info exists auto_path]} return
    set searched {}
    set read {}
    foreach folder [::tcl::Pkg::BundledFolders] {::tcl::Pkg::ReadIndex $folder/pkgIndex.tcl}
    # Last folder first, so that earlier ones override it. An index may add folders, which are searched too.
    while 1 {
        set waiting [lmap dir $auto_path {if {[dict exists $searched $dir]} continue; set dir}]
        if {[llength $waiting] == 0} return
        set dir [lindex $waiting end]
        dict set searched $dir {}
        if {[catch {glob -nocomplain -directory $dir -join * pkgIndex.tcl} indexes]} {set indexes {}}
        if {![catch {glob -nocomplain -directory $dir pkgIndex.tcl} own]} {lappend indexes {*}$own}
        foreach index $indexes {
            if {[dict exists $read $index]} continue
            dict set read $index {}
            ::tcl::Pkg::ReadIndex $index
        }
    }
}

# What the indexes written by `pkg_mkIndex -lazy` call.
proc tclPkgSetup {dir pkg version files} {
    package provide $pkg $version
    foreach entry $files {
        lassign $entry file kind commands
        set path [file join $dir $file]
        foreach command $commands {
            set ::auto_index($command) [expr {$kind eq "load" ? [list load $path $pkg] : [list source $path]}]
        }
    }
}

namespace eval ::tcl::tm {
    variable paths

    namespace export path
    namespace ensemble create -command path -subcommands {add remove list}

    proc add {args} {
        variable paths
        set extended $paths
        foreach path $args {
            if {$path in $extended} continue
            foreach known $extended {
                if {[string first $path/ $known] == 0} {
                    return -code error "$path is ancestor of existing module path $known."
                }
                if {[string first $known/ $path] == 0} {
                    return -code error "$path is subdirectory of existing module path $known."
                }
            }
            set extended [linsert $extended 0 $path]
        }
        set paths $extended
        return
    }

    proc remove {args} {
        variable paths
        set paths [lmap path $paths {if {$path in $args} continue; set path}]
        return
    }

    proc list {} {
        variable paths
        return $paths
    }

    proc roots {paths} {
        foreach root $paths {
            foreach leaf {8.6 8.5 8.4 8.3 8.2 8.1 8.0 site-tcl} {
                set path [file join $root tcl8 $leaf]
                add [expr {[interp issafe] ? $path : [file normalize $path]}]
            }
        }
    }

    proc UnknownHandler {original name args} {
        variable paths
        set folder [file dirname [string map {:: /} $name]]
        set prefix [expr {$folder eq "." ? "" : "[string map {/ ::} $folder]::"}]
        set isFound 0
        foreach path $paths {
            if {$folder ne "."} {set path [file join $path $folder]}
            if {[catch {glob -nocomplain -directory $path *.tm} modules]} continue
            foreach module $modules {
                if {![regexp {^([_[:alpha:]][:_[:alnum:]]*)-(\d.*)\.tm$} [file tail $module] -> tail version]} continue
                if {[catch {package ifneeded $prefix$tail $version} known] || $known ne ""} continue
                package ifneeded $prefix$tail $version \
                    "[::list package provide $prefix$tail $version];[::list source -encoding utf-8 $module]"
                if {"$prefix$tail" eq $name && [package vsatisfies $version {*}$args]} {set isFound 1}
            }
        }
        if {!$isFound && [llength $original] > 0} {uplevel 1 [::list {*}$original $name {*}$args]}
    }

    proc AddDefaults {} {
        global env tcl_pkgPath tcl_platform
        # Debian keeps the modules that come with Tcl, such as http, in a folder of their own.
        if {[file isdirectory /usr/share/tcltk/tcl8.6/tcl8]} {add /usr/share/tcltk/tcl8.6/tcl8}
        if {[info exists tcl_pkgPath]} {
            roots [lmap root $tcl_pkgPath {if {![file isdirectory $root/tcl8]} continue; set root}]
        }
        foreach minor {6 5 4 3 2 1 0} {
            foreach name [::list TCL8.${minor}_TM_PATH TCL8_${minor}_TM_PATH] {
                if {[info exists env($name)]} {add {*}[split $env($name) $tcl_platform(pathSeparator)]}
            }
        }
    }

    # `auto_reset` has this file read again.
    if {[info exists paths]} return
    set paths {}
    if {![interp issafe]} AddDefaults
}
