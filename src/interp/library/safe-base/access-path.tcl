# The folders that a child of the Safe Base may read from. It knows them by tokens.

namespace eval ::safe {
    proc Token {index} {return "\$p(:$index:)"}

    proc AccessPath {child} {dict get [Managed $child] -accessPath}

    proc Subfolders {folder} {lsort [glob -nocomplain -types d -directory $folder *]}

    # Where the parent looks, with the library first.
    proc DefaultAccessPath {child} {
        variable hasSearched
        # Collections such as tcllib put their folder on auto_path only when their index is read.
        if {![info exists hasSearched]} {set hasSearched [catch {tclPkgUnknown Tcl}]}
        set place [lsearch -exact $::auto_path [info library]]
        # At the start, auto_path has the system's folders in place of the library.
        if {$place < 0 && !([info exists ::tcl_pkgPath] && [lindex $::tcl_pkgPath 0] in $::auto_path)} {
            Log $child "tcl_library was not in auto_path, added it to slave's access_path" NOTICE
        }
        if {$place > 0} {
            Log $child "tcl_libray was not in first in auto_path, moved it to front of slave's access_path" NOTICE
        }
        # The library holds no packages, so the folders in it stay out of reach.
        set folders [dict create [info library] {}]
        foreach folder [list {*}$::auto_path {*}[::tcl::Pkg::BundledFolders]] {
            if {![file isdirectory $folder]} continue
            foreach each [list $folder {*}[Subfolders $folder]] {dict set folders $each {}}
        }
        dict keys $folders
    }

    # The module paths and all that is below them, level by level.
    proc ModuleFolders {} {
        set folders [::tcl::tm::path list]
        set visited {}
        for {set at 0} {$at < [llength $folders]} {incr at} {
            # Links may lead in a circle.
            set real [file normalize [lindex $folders $at]/any]
            if {[dict exists $visited $real]} continue
            dict set visited $real {}
            lappend folders {*}[Subfolders [lindex $folders $at]]
        }
        return $folders
    }

    proc SetAccessPath {child folders} {
        variable Settings
        foreach folder [ModuleFolders] {if {$folder ni $folders} {lappend folders $folder}}
        dict set Settings($child) -accessPath $folders
        PublishAccessPath $child
        set roots [lmap root [lreverse [::tcl::tm::path list]] {interpFindInAccessPath $child $root}]
        interp eval $child [list ::apply {roots {
            ::tcl::LoadLibrary search
            ::tcl::tm::path remove {*}[::tcl::tm::path list]
            ::tcl::tm::path add {*}$roots
        }} $roots]
    }

    proc PublishAccessPath {child} {
        set tokens [lmap index [lsearch -all [AccessPath $child] *] {Token $index}]
        interp eval $child [list ::set ::auto_path $tokens]
        interp eval $child [list ::set ::tcl_library [lindex $tokens 0]]
        Log $child "auto_path in $child has been set to $tokens" NOTICE
    }

    # What the child has read from indexes is in terms of tokens that may now mean other folders.
    proc ForgetIndexes {child} {
        set isReset [expr {![catch {interp eval $child ::auto_reset} message]}]
        if {$isReset} {Log $child "successful auto_reset" NOTICE} else {Log $child "auto_reset failed: $message"}
        interp eval $child {::apply {{} {
            foreach name [package names] {if {[package provide $name] eq ""} {package forget $name}}
        }}}
    }

    proc interpFindInAccessPath {child path} {
        set index [lsearch -exact [dict get [Managed $child] -accessPath] $path]
        if {$index < 0} {return -code error "$path not found in access path"}
        Token $index
    }

    proc interpAddToAccessPath {child path} {
        variable Settings
        if {$path ni [dict get [Managed $child] -accessPath]} {
            dict lappend Settings($child) -accessPath $path
            PublishAccessPath $child
        }
        interpFindInAccessPath $child $path
    }

    # The real name of a path that begins with a token. It must not be able to lead anywhere but down from there.
    proc Translate {child path} {
        if {[regexp {\.\.|::} $path]} {error "invalid characters in path $path"}
        if {![regexp {^\$p\(:(0|[1-9]\d{0,5}):\)(/.*)?$} $path -> index rest]} {return $path}
        if {[string first \\ $rest] >= 0} {error "invalid characters in path $path"}
        set folder [lindex [AccessPath $child] $index]
        expr {$folder eq "" ? $path : "$folder$rest"}
    }

    proc IsAccessible {child folder} {
        set folders [AccessPath $child]
        if {$folder eq ""} {return 0}
        expr {$folder in $folders || [file normalize $folder] in [lmap each $folders {file normalize $each}]}
    }

    proc AccessibleFolder {child name} {
        set folder [Translate $child $name]
        if {![IsAccessible $child $folder]} {error "\"$folder\": not in access_path"}
        return $folder
    }

    proc AccessibleFile {child name} {
        set path [Translate $child $name]
        if {[file isdirectory $path]} {error "\"$path\": is a directory"}
        if {![IsAccessible $child [file dirname $path]]} {error "\"$path\": not in access_path"}
        return $path
    }
}
