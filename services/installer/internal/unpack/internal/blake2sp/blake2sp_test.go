package blake2sp

import (
	"fmt"
	"slices"
	"testing"
)

// The sums were made with the tree mode of Python's hashlib.blake2s.
func TestSum(t *testing.T) {
	for length, want := range map[int]string{
		0:      "dd0e891776933f43c7d032b08a917e25741f8aa9a12c12e1cac8801500f2ca4f",
		1:      "a6b9eecc25227ad788c99d3f236debc8da408849e9a5178978727a81457f7239",
		64:     "52603b6cbfad4966cb044cb267568385cf35f21e6c45cf30aed19832cb51e9f5",
		65:     "fff24d3cc729d395daf978b0157306cb495797e6c8dca1731d2f6f81b849baae",
		512:    "8d9e357863298dd8364b7caf4234317f8a49f180d788b7abffb521925f1e1ff1",
		513:    "8a4bc3330497e681f15daf24fc496044a1c32bf0a837a210399e1ae4af7e92be",
		100000: "eb7050ea034453a75de798404d87f5568c4c0c6a7cccba79bd5863a40a33d10b",
	} {
		data := make([]byte, length)
		for i := range data {
			data[i] = byte(i % 251)
		}
		for _, piece := range []int{1, 63, 64, 1000, 1 << 20} {
			h := New()
			for p := range slices.Chunk(data, piece) {
				_, _ = h.Write(p)
			}
			if got := fmt.Sprintf("%x", h.Sum()); got != want {
				t.Errorf("%d bytes in pieces of %d: got %s, want %s", length, piece, got, want)
			}
		}
	}
}
