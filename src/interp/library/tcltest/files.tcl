# tcltest: files for tests, and the small helpers that older suites use.

namespace eval ::tcltest {
    # What the next cleanupTests removes.
    variable filesMade {}

    # The last word of the caller's own call is the directory, if there are `count` of them.
    proc Locate {name directory count} {
        NoteExistingFiles
        file join [if {[llength [info level -1]] == $count} {set directory} else temporaryDirectory] $name
    }

    proc ReadFile {path {switches -nonewline}} {
        set channel [open $path]
        try {read {*}$switches $channel} finally {close $channel}
    }

    proc Made {path} {
        variable filesMade
        if {$path ni $filesMade} {lappend filesMade $path}
        return $path
    }

    proc Remove {path remover maker kind} {
        variable filesMade
        Debug 3 "$remover: [expr {$kind eq "file" ? "removing" : "deleting"}] $path"
        if {$path ni $filesMade} {Debug 1 "WARNING: $remover removing \"$path\":\n  not created by $maker"}
        if {![file is$kind $path]} {Debug 1 "WARNING: $remover removing \"$path\":\n  not a $kind"}
        set filesMade [lsearch -all -inline -exact -not $filesMade $path]
        if {$kind eq "directory"} {
            file delete -force -- $path
        } elseif {[catch {file delete -- $path} message]} {
            Debug 1 "WARNING: $remover removing \"$path\":\n  failed: $message"
        }
    }

    proc makeFile {contents name {directory {}}} {
        set path [Locate $name $directory 4]
        Debug 3 "makeFile: putting ``$contents'' into $path"
        set channel [open $path w]
        try {
            chan configure $channel -translation lf
            puts -nonewline $channel $contents
            if {[string index $contents end] ne "\n"} {puts $channel ""}
        } finally {
            close $channel
        }
        Made $path
    }

    proc makeDirectory {name {directory {}}} {
        set path [Locate $name $directory 3]
        Debug 3 "makeDirectory: creating $path"
        file mkdir $path
        Made $path
    }

    proc removeFile {name {directory {}}} {Remove [Locate $name $directory 3] removeFile makeFile file}
    proc removeDirectory {name {directory {}}} {Remove [Locate $name $directory 3] removeDirectory makeDirectory directory}
    proc viewFile {name {directory {}}} {ReadFile [Locate $name $directory 3]}

    proc FilesInTemporaryDirectory {} {
        ReadArguments
        if {[interp issafe]} return
        glob -nocomplain -tails -directory $::tcltest::temporaryDirectory *
    }

    # What is there before the first test is not left behind by it.
    proc NoteExistingFiles {} {
        if {![info exists ::tcltest::filesExisted]} {set ::tcltest::filesExisted [FilesInTemporaryDirectory]}
    }

    proc normalizeMsg {msg} {
        string map [list "\n\n" "\n" "\n\}" "\}"] [regsub {\n$} [string tolower $msg] ""]
    }

    proc normalizePath {pathVar} {
        upvar 1 $pathVar path
        set path [file dirname [file normalize [file join $path x]]]
    }

    proc bytestring {string} {encoding convertfrom identity $string}

    proc saveState {} {
        variable SavedState [uplevel 1 {::list [::info procs] [::info vars]}]
        Debug 2 "saveState: $SavedState"
        return
    }

    proc restoreState {} {
        lassign $::tcltest::SavedState procs variables
        foreach name [uplevel 1 {::info procs}] {
            if {$name in $procs || [string match ::tcltest::* [uplevel 1 [list ::namespace origin $name]]]} continue
            Debug 2 "restoreState: Removing proc $name"
            uplevel 1 [list ::rename $name {}]
        }
        foreach name [uplevel 1 {::info vars}] {
            if {$name in $variables} continue
            Debug 2 "restoreState: Removing variable $name"
            uplevel 1 [list ::unset -nocomplain -- $name]
        }
    }
}
