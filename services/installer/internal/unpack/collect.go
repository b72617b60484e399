package unpack

import "runtime"

const (
	// manyEntries is where a listing becomes most of the program's memory.
	manyEntries = 20_000
	// collections is how often the collector runs while such an archive is unpacked.
	collections = 8
)

// collect runs the garbage collector after a step of a large job. Left alone it
// waits until the heap has doubled, so the listing would cost twice its size.
func collect(entries int) {
	if entries >= manyEntries {
		runtime.GC()
	}
}
