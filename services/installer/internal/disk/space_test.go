package disk

import "testing"

func TestEachSystemsNameForFAT(t *testing.T) {
	for name, want := range map[string]string{"FAT32": "FAT32", "FAT": "FAT32", "msdos": "FAT32", "exfat": "exFAT", "exFAT": "exFAT", "NTFS": "NTFS"} {
		got := describe(name, 1, 1)
		if got.Kind != want || (got.MaxFile == 1<<32-1) != (want == "FAT32") || got.ZeroFills != (want != "NTFS") {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}
