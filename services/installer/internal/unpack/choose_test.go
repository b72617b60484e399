package unpack_test

import (
	"encoding/binary"
	"hash/crc32"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack"
)

func expectChoice(t *testing.T, folder tree, want string) {
	t.Helper()
	memory := disktest.NewMemory()
	disktest.Write(t, memory, "coh", folder)
	paths, err := unpack.Choose(memory, "coh", "coh")
	check(t, err)
	for i := range paths {
		paths[i] = filepath.Base(paths[i])
	}
	if got := strings.Join(paths, " "); got != want {
		t.Errorf("chose %q from %.60q, want %q", got, folder, want)
	}
}

func TestChooseByName(t *testing.T) {
	t.Parallel()
	for names, want := range map[string]string{
		"version.ini":               "",
		"B.eti a.eti coh.eti z.ETI": "coh.eti a.eti B.eti z.ETI",
		"a.eti COH.ETI":             "COH.ETI a.eti",
		"COH.eti coh.eti":           "coh.eti",
		"coh.eti sub/a.eti dir.eti/ ._coh.eti tool.rar":    "coh.eti",
		"coh.eti coh.r00 coh.r01 tool.r00":                 "coh.eti",
		"coh.r00":                                          "coh.eti",
		"a.eti coh.part1.eti coh.part2.eti coh.PART3.eti":  "coh.part1.eti a.eti",
		"coh.part1.eti coh.part9.eti coh.part10.eti":       "coh.part1.eti",
		"coh.part02.eti coh.part03.eti":                    "coh.part01.eti",
		"coh.eti x.part001.eti x.part002.eti .local.x.eti": "coh.eti x.part001.eti",
	} {
		folder := tree{}
		for name := range strings.FieldsSeq(names) {
			folder[name] = ""
		}
		expectChoice(t, folder, want)
	}
	for _, whole := range []string{string(rartest.Archive(file("a", "1"))), string(zipOf(t, zipMember{name: "a"}))} {
		expectChoice(t, tree{"coh.part1.eti": whole, "coh.part2.eti": whole}, "coh.part1.eti coh.part2.eti")
	}
}

func TestArchivesThatScriptsName(t *testing.T) {
	t.Parallel()
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("unrar x coh_maps.eti\r\n")
	check(t, err)
	for script, named := range map[string]bool{
		`"%programfiles%\eti\lan launcher\unrar.exe" x -o+ "%game_path%\coh_maps.eti" "%docs%"`: true,
		"@echo off\r\nunrar x COH_Maps.ETI\r\n":                                                 true,
		"\xef\xbb\xbfunrar x ..\\coh_maps.eti":                                                  true,
		wide:                                                                                    true,
		"unrar x %~dp0coh_maps.eti":                                                             true,
		"unrar x %game_id%_maps.eti":                                                            true,
		"rem \x84\runrar x coh_maps.eti":                                                        true,
		"unrar x old_coh_maps.eti":                                                              false,
		"del coh_maps.eti.bak":                                                                  false,
		"REM unrar x coh_maps.eti\r\n":                                                          false,
		"  :: coh_maps.eti has the maps":                                                        false,
		"echo coh.eti":                                                                          false,
	} {
		want := map[bool]string{true: "coh.eti", false: "coh.eti coh_maps.eti"}[named]
		expectChoice(t, tree{"coh.eti": "", "coh_maps.eti": "", "Game_Setup.CMD": script, "readme.txt": "coh_maps.eti"}, want)
	}
	expectChoice(t, tree{"coh.eti": "", "wüste.eti": "", "game_setup.cmd": "unrar x w\x81ste.eti"}, "coh.eti")
}

func TestChecksumTellsApartSavesThatEndInTheirCRC(t *testing.T) {
	t.Parallel()
	save := func(content string) unpack.Checksum {
		return checksum(string(binary.LittleEndian.AppendUint32([]byte(content), crc32.ChecksumIEEE([]byte(content)))))
	}
	shipped, played := save("level 1"), save("level 9")
	if shipped[:8] != played[:8] || shipped.Matches(played) || !shipped.Matches(shipped[:8]) || shipped.Matches("") {
		t.Errorf("got %s and %s", shipped, played)
	}
	if got := checksum("123456789"); got != "cbf43926e3069283" {
		t.Errorf("got %s for the check string of both CRCs", got)
	}
}
