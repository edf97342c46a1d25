source [file join [file dirname [info script]] log.tcl]
each {
    pmem 0 bkpt 0 0xbff
    pmem 0 cmd run; stop
    catch {mock 0 unplug}; pmem 0 stat
    pmem 0 pc
    catch {mock 0 plug}; pmem 0 stat
    pmem 0 cmd run; stop
    catch {mock 0 link -drop 1}; pmem 0 rd 0x100
    pmem 0 stat
}
join $log \n
