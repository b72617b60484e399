package pace

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestTicksThatBeginApartFallTogether(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start = time.Now()
		time.Sleep(300 * time.Millisecond)
		first := Tick(2 * time.Second)
		time.Sleep(400 * time.Millisecond)
		second := Tick(2 * time.Second)
		for range 3 {
			if a, b := <-first, <-second; !a.Equal(b) {
				t.Errorf("they came %v apart", b.Sub(a))
			}
		}
	})
}
