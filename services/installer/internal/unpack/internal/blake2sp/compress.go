package blake2sp

import (
	"encoding/binary"
	"math/bits"
)

// The constants of RFC 7693.
var (
	initial = [8]uint32{
		0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
	}
	schedule = [10][16]byte{
		{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
		{14, 10, 4, 8, 9, 15, 13, 6, 1, 12, 0, 2, 11, 7, 5, 3},
		{11, 8, 12, 0, 5, 2, 15, 13, 10, 14, 3, 6, 7, 1, 9, 4},
		{7, 9, 3, 1, 13, 12, 11, 14, 2, 6, 5, 10, 4, 0, 15, 8},
		{9, 0, 5, 7, 2, 4, 10, 15, 14, 1, 11, 12, 6, 8, 3, 13},
		{2, 12, 6, 10, 0, 11, 8, 3, 4, 13, 7, 5, 15, 14, 1, 9},
		{12, 5, 1, 15, 14, 13, 4, 10, 0, 7, 6, 3, 9, 2, 8, 11},
		{13, 11, 7, 14, 12, 1, 3, 9, 5, 0, 15, 4, 8, 6, 2, 10},
		{6, 15, 14, 9, 11, 3, 0, 8, 12, 2, 13, 7, 1, 4, 10, 5},
		{10, 2, 8, 4, 7, 6, 1, 5, 15, 11, 9, 14, 3, 12, 13, 0},
	}
)

func (n *node) compress(lastBlock, lastNode uint32) {
	var m [16]uint32
	for i := range m {
		m[i] = binary.LittleEndian.Uint32(n.block[4*i:])
	}
	h := &n.state
	a0, a1, a2, a3, b0, b1, b2, b3 := h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7]
	c0, c1, c2, c3 := initial[0], initial[1], initial[2], initial[3]
	d0, d1 := initial[4]^uint32(n.count), initial[5]^uint32(n.count>>32)
	d2, d3 := initial[6]^lastBlock, initial[7]^lastNode
	for round := range schedule {
		s := &schedule[round]
		a0, b0, c0, d0 = mix(a0, b0, c0, d0, m[s[0]&15], m[s[1]&15])
		a1, b1, c1, d1 = mix(a1, b1, c1, d1, m[s[2]&15], m[s[3]&15])
		a2, b2, c2, d2 = mix(a2, b2, c2, d2, m[s[4]&15], m[s[5]&15])
		a3, b3, c3, d3 = mix(a3, b3, c3, d3, m[s[6]&15], m[s[7]&15])
		a0, b1, c2, d3 = mix(a0, b1, c2, d3, m[s[8]&15], m[s[9]&15])
		a1, b2, c3, d0 = mix(a1, b2, c3, d0, m[s[10]&15], m[s[11]&15])
		a2, b3, c0, d1 = mix(a2, b3, c0, d1, m[s[12]&15], m[s[13]&15])
		a3, b0, c1, d2 = mix(a3, b0, c1, d2, m[s[14]&15], m[s[15]&15])
	}
	h[0], h[1], h[2], h[3] = h[0]^a0^c0, h[1]^a1^c1, h[2]^a2^c2, h[3]^a3^c3
	h[4], h[5], h[6], h[7] = h[4]^b0^d0, h[5]^b1^d1, h[6]^b2^d2, h[7]^b3^d3
}

func mix(a, b, c, d, x, y uint32) (_, _, _, _ uint32) {
	a += b + x
	d = bits.RotateLeft32(d^a, -16)
	c += d
	b = bits.RotateLeft32(b^c, -12)
	a += b + y
	d = bits.RotateLeft32(d^a, -8)
	c += d
	return a, bits.RotateLeft32(b^c, -7), c, d
}
