# A manifest for a small firmware image.
package require base64
package require crc16
package require crc32
package require md5
package require sha256

for {set i 0} {$i < 4096} {incr i} {
    append image [binary format i [expr {$i * 2654435761 & 0xffffffff}]]
}
puts "crc16  [crc::crc-ccitt -format %04x $image]"
puts "crc32  [crc::crc32 -format %08x $image]"
puts "md5    [md5::md5 -hex $image]"
puts "sha256 [sha2::sha256 -hex $image]"
puts "header [base64::encode [string range $image 0 31]]"
