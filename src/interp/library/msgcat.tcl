# Message catalogs. A package is a namespace: each has its own translations and settings.

namespace eval ::msgcat {
    namespace export mc mcexists mcload mclocale mcmax mcmset mcpreferences mcset mcunknown mcflset mcflmset \
        mcloadedlocales mcforgetpackage mcpackageconfig mcpackagelocale

    # Translations by package, locale and source string.
    variable catalog {}
    # Settings by package: its options, and `preferences` and `loaded` if it has a locale of its own.
    variable settings {}
    variable preferences {}
    variable loaded {}

    proc Caller {} {uplevel 2 {::namespace current}}

    proc Setting {package name {fallback {}}} {
        variable settings
        if {[dict exists $settings $package $name]} {dict get $settings $package $name} else {return $fallback}
    }

    proc HasOwnLocale {package} {dict exists $::msgcat::settings $package preferences}
    proc Preferences {package} {Setting $package preferences $::msgcat::preferences}
    proc Loaded {package} {Setting $package loaded $::msgcat::loaded}

    proc Followers {} {
        lmap package [dict keys $::msgcat::settings] {if {[HasOwnLocale $package]} continue; set package}
    }

    proc Without {locales unwanted} {
        lmap locale $locales {if {$locale in $unwanted} continue; set locale}
    }

    # From the most specific to the root locale.
    proc Fallbacks {locale} {
        set fallbacks [list $locale]
        while {$locale ne ""} {
            set locale [string trimright [string range $locale 0 [string last _ $locale]] _]
            if {$locale ne [lindex $fallbacks end]} {lappend fallbacks $locale}
        }
        return $fallbacks
    }

    # The translation as a list of one, or an empty list.
    proc Find {package locales src inherits} {
        variable catalog
        for {} {$package ne ""} {set package [expr {$inherits ? [namespace parent $package] : ""}]} {
            foreach locale $locales {
                if {[dict exists $catalog $package $locale $src]} {return [list [dict get $catalog $package $locale $src]]}
            }
        }
    }

    proc Notify {package option arguments} {
        set callback [Setting $package $option]
        if {$callback eq "" || ![namespace exists $package]} return
        if {[catch {namespace inscope $package $callback {*}$arguments} message options]} {
            after idle [list {*}[interp bgerror {}] $message $options]
        }
    }

    proc ReadCatalogs {package locales} {
        variable fileLocale
        if {[llength $locales] == 0} {return 0}
        Notify $package loadcmd $locales
        if {![dict exists $::msgcat::settings $package mcfolder] || ![namespace exists $package]} {return 0}
        set outer [if {[info exists fileLocale]} {list $fileLocale}]
        set count 0
        try {
            foreach locale $locales {
                set path [file join [Setting $package mcfolder] [expr {$locale eq "" ? "ROOT" : "$locale"}].msg]
                if {![file exists $path]} continue
                incr count
                set fileLocale $locale
                namespace inscope $package [list ::source -encoding utf-8 $path]
            }
        } finally {
            if {[llength $outer] > 0} {lassign $outer fileLocale} else {unset -nocomplain fileLocale}
        }
        return $count
    }

    proc Discard {package locales} {
        variable catalog
        if {[dict exists $catalog $package]} {dict set catalog $package [dict remove [dict get $catalog $package] {*}$locales]}
    }

    proc Translate {package locale pairs} {
        variable catalog
        foreach {src translation} $pairs {dict set catalog $package [string tolower $locale] $src $translation}
        expr {[llength $pairs] / 2}
    }

    proc FileLocale {} {
        if {[info exists ::msgcat::fileLocale]} {return $::msgcat::fileLocale}
        return -level 2 -code error "must only be used inside a message catalog loaded with ::msgcat::mcload"
    }

    proc Fill {text arguments} {
        if {[llength $arguments] == 0} {return $text}
        format $text {*}$arguments
    }

    proc Misused {usage} {
        return -level 2 -code error "wrong # args: should be \"[lindex [info level -1] 0] $usage\""
    }

    proc mc {src args} {
        set package [Caller]
        set locales [Preferences $package]
        foreach translation [Find $package $locales $src 1] {return [Fill $translation $args]}
        set request [list [lindex $locales 0] $src {*}$args]
        if {![dict exists $::msgcat::settings $package unknowncmd]} {
            if {[HasOwnLocale $package]} {return [Fill $src $args]}
            return [uplevel 1 [list ::msgcat::mcunknown {*}$request]]
        }
        if {[Setting $package unknowncmd] eq ""} {return [Fill $src $args]}
        namespace inscope $package [Setting $package unknowncmd] {*}$request
    }

    proc mcunknown {locale src args} {Fill $src $args}

    proc mcmax {args} {
        set longest 0
        foreach src $args {set longest [expr {max($longest, [string length [uplevel 1 [list ::msgcat::mc $src]]])}]}
        return $longest
    }

    proc mcexists {args} {
        set locales [Preferences [Caller]]
        set inherits 1
        foreach option [lrange $args 0 end-1] {
            switch -glob -- $option {
                -exactnamespace {set inherits 0}
                -exactlocale {set locales [lrange $locales 0 0]}
                -* {return -code error "unknown option \"$option\""}
                default {set args {}; break}
            }
        }
        if {[llength $args] == 0} {Misused {?-exactnamespace? ?-exactlocale? src}}
        llength [Find [Caller] $locales [lindex $args end] $inherits]
    }

    proc mclocale {args} {
        variable preferences
        variable loaded
        if {[llength $args] > 1} {Misused ?newLocale?}
        foreach locale [string tolower $args] {
            if {[regexp {[/\\]} $locale]} {
                return -code error "invalid newLocale value \"$locale\": could be path to unsafe code."
            }
            if {[Fallbacks $locale] eq $preferences} break
            set preferences [Fallbacks $locale]
            set missing [Without $preferences $loaded]
            lappend loaded {*}$missing
            foreach package [Followers] {ReadCatalogs $package $missing}
            foreach package [Followers] {Notify $package changecmd $preferences}
        }
        lindex $preferences 0
    }

    proc mcpreferences {} {return $::msgcat::preferences}

    proc mcloadedlocales {subcommand} {
        variable preferences
        variable loaded
        if {$subcommand eq "loaded"} {return $loaded}
        if {$subcommand ne "clear"} {return -code error "unknown subcommand \"$subcommand\": must be clear, or loaded"}
        foreach package [dict keys $::msgcat::catalog] {
            if {![HasOwnLocale $package]} {Discard $package [Without [dict keys [dict get $::msgcat::catalog $package]] $preferences]}
        }
        set loaded $preferences
        return
    }

    proc mcload {dirname} {uplevel 1 [list ::msgcat::mcpackageconfig set mcfolder $dirname]}

    proc mcset {locale src {dest {}}} {
        if {[llength [info level 0]] == 3} {set dest $src}
        Translate [Caller] $locale [list $src $dest]
        return $dest
    }

    proc mcflset {src {dest {}}} {
        if {[llength [info level 0]] == 2} {set dest $src}
        Translate [Caller] [FileLocale] [list $src $dest]
        return $dest
    }

    proc mcmset {locale pairs} {
        if {[llength $pairs] % 2} {
            return -code error "bad translation list: should be \"[lindex [info level 0] 0] locale {src dest ...}\""
        }
        Translate [Caller] $locale $pairs
    }

    proc mcflmset {pairs} {uplevel 1 [list ::msgcat::mcmset [FileLocale] $pairs]}

    proc mcforgetpackage {} {
        dict unset ::msgcat::catalog [Caller]
        dict unset ::msgcat::settings [Caller]
        return
    }

    proc mcpackagelocale {subcommand {locale {}}} {
        variable settings
        set package [Caller]
        set hasLocale [expr {[llength [info level 0]] == 3}]
        set locale [string tolower $locale]
        if {$hasLocale && $subcommand in {get preferences loaded isset unset clear}} {Misused $subcommand}
        if {!$hasLocale && $subcommand eq "present"} {Misused "present locale"}
        set had [Loaded $package]
        switch -- $subcommand {
            get {lindex [Preferences $package] 0}
            preferences {Preferences $package}
            loaded {return $had}
            present {expr {$locale in $had}}
            isset {HasOwnLocale $package}
            set {
                set wanted [expr {$hasLocale ? [Fallbacks $locale] : [Preferences $package]}]
                dict set settings $package preferences $wanted
                dict set settings $package loaded [list {*}$had {*}[Without $wanted $had]]
                ReadCatalogs $package [Without $wanted $had]
                lindex $wanted 0
            }
            unset {
                if {![HasOwnLocale $package]} return
                dict set settings $package [dict remove [dict get $settings $package] preferences loaded]
                Discard $package [Without $had $::msgcat::loaded]
                ReadCatalogs $package [Without $::msgcat::loaded $had]
                return
            }
            clear {
                if {![HasOwnLocale $package]} {return -code error "clear only when package locale set"}
                Discard $package [Without $had [Preferences $package]]
                dict set settings $package loaded [Preferences $package]
                return
            }
            default {
                return -code error "unknown subcommand \"$subcommand\": must be clear, get, isset, loaded, present, set, or unset"
            }
        }
    }

    proc mcpackageconfig {subcommand option {value {}}} {
        variable settings
        set package [Caller]
        if {$option ni {mcfolder loadcmd changecmd unknowncmd}} {
            return -code error "bad option \"$option\": must be mcfolder, loadcmd, changecmd, or unknowncmd"
        }
        if {$subcommand ni {get isset set unset}} {
            return -code error "unknown subcommand \"$subcommand\": must be get, isset, set, or unset"
        }
        set hasValue [expr {[llength [info level 0]] == 4}]
        if {$hasValue != ($subcommand eq "set")} {Misused "$subcommand $option[expr {$hasValue ? { value} : {}}]"}
        set isSet [dict exists $settings $package $option]
        switch -- $subcommand {
            isset {return $isSet}
            get {
                if {!$isSet} {return -code error "package option \"$option\" not set"}
                Setting $package $option
            }
            unset {
                if {$isSet} {dict unset settings $package $option}
                return
            }
            set {
                if {$isSet && [Setting $package $option] eq $value} {return 0}
                dict set settings $package $option $value
                if {$option eq "loadcmd"} {Notify $package loadcmd [Loaded $package]}
                expr {$option eq "mcfolder" ? [ReadCatalogs $package [Loaded $package]] : 0}
            }
        }
    }

    # language[_country][.codeset][@modifier]
    proc SystemLocale {} {
        foreach name {LC_ALL LC_MESSAGES LANG} {
            if {![info exists ::env($name)]} continue
            if {[regexp {^([^_.@]+)(?:_([^.@]*))?(?:\.[^@]*)?(?:@(.*))?$} $::env($name) -> language country modifier]} {
                return [join [Without [list $language $country $modifier] {{}}] _]
            }
        }
        return C
    }

    mclocale [SystemLocale]
}

package provide msgcat 1.6.1
