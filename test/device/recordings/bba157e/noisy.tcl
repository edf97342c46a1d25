catch {mock 0 link -corrupt 0.1 -drop 0.06 -seed 5}
source [file join [file dirname [info script]] demo.tcl]
