package rar_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"testing"

	"github.com/nwaples/rardecode/v2"

	"github.com/lanspread/lanspread/pkg/rartest"
	"github.com/lanspread/lanspread/services/installer/internal/disk/disktest"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/archive"
	"github.com/lanspread/lanspread/services/installer/internal/unpack/internal/rar"
)

func list(t testing.TB, data []byte) (*archive.Listing, error) {
	memory := disktest.NewMemory()
	disktest.Write(t, memory, ".", disktest.Tree{"a.rar": string(data)})
	return rar.List(t.Context(), memory, "a.rar")
}

func decodeAll(ctx context.Context, listing *archive.Listing, w io.Writer) error {
	members := make([]int, len(listing.Members))
	for i := range members {
		members[i] = i
	}
	decoder := listing.NewDecoder()
	return errors.Join(decoder.Decode(ctx, members, w), decoder.Close())
}

func expectRoundTrip(t *testing.T, options rartest.Options, members ...rartest.Member) {
	t.Helper()
	var want, got bytes.Buffer
	for _, m := range members {
		want.Write(m.Data)
	}
	listing, err := list(t, options.Archive(members...))
	if err == nil {
		err = decodeAll(t.Context(), listing, &got)
	}
	if err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("%+v: got %d bytes that differ from the %d packed: %v", options, got.Len(), want.Len(), err)
	}
}

// program is full of what the x86 and ARM filters change.
func program(seed uint64, size int) []byte {
	data := rartest.Sample(seed, size)
	for i := 0; i+16 <= size; i += 48 {
		copy(data[i:], []byte{0xe8 + byte(i/48%2), byte(i), byte(i >> 8), 0, 0, 0xe8, 0, 0xf0, 0xff, 0xff, 0, 0xeb})
	}
	return data
}

func TestFiltersInSequence(t *testing.T) {
	t.Parallel()
	var members []rartest.Member
	for filter := rartest.NoFilter; filter <= rartest.ARM; filter++ {
		members = append(members, rartest.Member{Name: "a", Data: program(uint64(filter), 150_001), Filter: filter})
	}
	for _, rar7 := range []bool{false, true} {
		for _, solid := range []bool{false, true} {
			expectRoundTrip(t, rartest.Options{Compress: true, Solid: solid, RAR7: rar7, Dictionary: 128 << 10}, members...)
		}
	}
}

func TestOneFilterOverAWholeFile(t *testing.T) {
	t.Parallel()
	for _, size := range []int{1, 5, 256 << 10, 1 << 20} {
		expectRoundTrip(t, rartest.Options{Compress: true}, rartest.Member{Name: "a", Data: program(1, size), Filter: rartest.Calls})
	}
}

// The data repeats at nearly the greatest distance, through several laps of the window.
func TestMatchesAcrossTheEndOfTheWindow(t *testing.T) {
	t.Parallel()
	const dictionary = 256 << 10
	for _, period := range []int{1, 3, 15, 16, 17, 5000, dictionary - 4097, dictionary - 1, dictionary} {
		data := bytes.Repeat(rartest.Sample(uint64(period), period), 1+(1<<20)/period)
		for i := 0; i < len(data); i += 1 + i%997 { // short matches as well as long ones
			data[i] ^= byte(i >> 18)
		}
		half := len(data) / 2
		expectRoundTrip(t, rartest.Options{Compress: true, Solid: true, Dictionary: dictionary},
			rartest.Member{Name: "a", Data: data[:half]}, rartest.Member{Name: "b", Data: data[half:]})
	}
}

// FuzzDecode changes bytes of valid archives. Headers have checksums, so most
// changes that get past them reach the decoder.
func FuzzDecode(f *testing.F) {
	for filter := rartest.NoFilter; filter <= rartest.ARM; filter++ {
		options := rartest.Options{Compress: true, Solid: filter%2 == 0, RAR7: filter == rartest.Calls}
		f.Add(options.Archive(
			rartest.Member{Name: "a", Data: program(1, 600), Filter: filter}, rartest.Member{Name: "b", Data: program(1, 900)}))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		listing, err := list(t, data)
		if err != nil {
			return
		}
		var declared int64
		for _, m := range listing.Members {
			declared += min(m.Size, 1<<40)
		}
		var got bytes.Buffer
		if declared > 1<<20 {
			return
		}
		if err := decodeAll(t.Context(), listing, &got); int64(got.Len()) > declared || err == nil && int64(got.Len()) < declared {
			t.Errorf("got %d bytes where %d were declared: %v", got.Len(), declared, err)
		}
	})
}

// BenchmarkDecode shows why RAR 5 has a decoder of its own.
func BenchmarkDecode(b *testing.B) {
	const size = 32 << 20
	data := rartest.Options{Compress: true, Dictionary: size}.Archive(rartest.Member{Name: "a", Data: rartest.Sample(1, size)})
	listing, err := list(b, data)
	if err != nil {
		b.Fatal(err)
	}
	for name, decode := range map[string]func() error{
		"lz5": func() error { return decodeAll(b.Context(), listing, io.Discard) },
		"rardecode": func() error {
			r, err := rardecode.NewReader(bytes.NewReader(data), rardecode.BufferSize(512<<10), rardecode.SkipCheck)
			if err == nil {
				_, err = r.Next()
			}
			if err == nil {
				_, err = io.Copy(io.Discard, r)
			}
			return err
		},
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(size)
			for b.Loop() {
				if err := decode(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
