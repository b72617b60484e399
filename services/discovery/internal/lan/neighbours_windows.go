package lan

import (
	"net/netip"
	"unsafe"

	"golang.org/x/sys/windows"
)

var getIPNetTable = windows.NewLazySystemDLL("iphlpapi.dll").NewProc("GetIpNetTable")

// ipNetTable is MIB_IPNETTABLE, with room for a full party.
type ipNetTable struct {
	count uint32
	rows  [4096]struct {
		_    [2]uint32 // Interface index and length of the hardware address.
		_    [8]byte   // Hardware address.
		ip   [4]byte
		kind uint32
	}
}

const dynamicEntry = 3

// Neighbours returns the IPv4 hosts in the system's ARP table, or none if it
// cannot be read.
func Neighbours() (ips []netip.Addr) {
	table := new(ipNetTable)
	size := uint32(unsafe.Sizeof(*table))
	if getIPNetTable.Find() != nil {
		return nil
	}
	if status, _, _ := getIPNetTable.Call(uintptr(unsafe.Pointer(table)), uintptr(unsafe.Pointer(&size)), 0); status != 0 {
		return nil
	}
	for _, row := range table.rows[:table.count] {
		if row.kind == dynamicEntry {
			ips = append(ips, netip.AddrFrom4(row.ip))
		}
	}
	return ips
}
