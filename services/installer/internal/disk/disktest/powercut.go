package disktest

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"slices"
)

// PowerCut returns the disk as it is after a power cut that lost everything
// unsynced. Like its two siblings, it leaves m as it is.
func (m *Memory) PowerCut() *Memory {
	return m.restart(func(change) bool { return false }, func(n *node) state { return n.synced })
}

// Clone returns the disk as it is after a clean shutdown: with everything durable.
func (m *Memory) Clone() *Memory {
	return m.restart(func(change) bool { return true }, func(n *node) state { return n.state })
}

// PartialPowerCut returns the disk after a power cut that lost some of what was
// unsynced. Names survive in any order, and a file may be old, new or torn.
func (m *Memory) PartialPowerCut(seed uint64) *Memory {
	r := rand.New(rand.NewPCG(seed, 0))
	return m.restart(func(change) bool { return r.IntN(2) == 0 }, func(n *node) state {
		if n.mode.IsDir() || bytes.Equal(n.data, n.synced.data) {
			return n.synced
		}
		s, cut := n.clone(), r.IntN(len(n.data)+1)
		switch r.IntN(4) {
		case 0:
			return n.synced
		case 1:
			s.data = s.data[:cut]
		case 2: // the length arrived, but not all of the data
			clear(s.data[cut:])
			copy(s.data[cut:], n.synced.data[min(cut, len(n.synced.data)):])
		}
		return s
	})
}

func (m *Memory) restart(survives func(change) bool, content func(*node) state) *Memory {
	m.mu.Lock()
	defer m.mu.Unlock()
	folders := map[*node]map[string]*node{}
	names := func(dir *node) map[string]*node {
		if folders[dir] == nil {
			folders[dir] = maps.Clone(dir.synced.names)
		}
		return folders[dir]
	}
	kept, _ := m.withCauses(survives)
	for _, c := range kept {
		c.applyTo(names)
	}

	copies := map[*node]*node{}
	var restore func(*node) *node
	restore = func(old *node) *node {
		if copies[old] != nil {
			return copies[old]
		}
		n := &node{state: content(old).clone()}
		copies[old] = n
		clear(n.names)
		for _, name := range slices.Sorted(maps.Keys(names(old))) { // in one order, for the seed
			n.names[name] = restore(names(old)[name])
		}
		n.synced = n.clone()
		return n
	}
	return &Memory{
		Capacity: m.Capacity, Kind: m.Kind, MaxFile: m.MaxFile, ZeroFills: m.ZeroFills,
		FoldCase: m.FoldCase, NoLinks: m.NoLinks, root: restore(m.root),
	}
}
