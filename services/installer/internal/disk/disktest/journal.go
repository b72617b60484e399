package disktest

import "slices"

// change sets names in folders, all or none of them. A nil node removes a name.
type change []place

func (c change) applyTo(names func(dir *node) map[string]*node) {
	for _, p := range c {
		if p.node == nil {
			delete(names(p.dir), p.name)
		} else {
			names(p.dir)[p.name] = p.node
		}
	}
}

func (m *Memory) apply(c change) {
	c.applyTo(func(dir *node) map[string]*node { return dir.names })
	m.pending = append(m.pending, c)
}

// withCauses returns the pending changes that are chosen, and the earlier ones
// to the same names, which they build on.
func (m *Memory) withCauses(chosen func(change) bool) (kept, rest []change) {
	type name struct {
		dir  *node
		name string
	}
	touched := map[name]bool{}
	for _, c := range slices.Backward(m.pending) {
		if !chosen(c) && !slices.ContainsFunc(c, func(p place) bool { return touched[name{p.dir, p.name}] }) {
			rest = append(rest, c)
			continue
		}
		kept = append(kept, c)
		for _, p := range c {
			touched[name{p.dir, p.name}] = true
		}
	}
	slices.Reverse(kept)
	slices.Reverse(rest)
	return kept, rest
}

// commit makes the changes to some folders durable.
func (m *Memory) commit(dirs map[*node]bool) {
	var kept []change
	kept, m.pending = m.withCauses(func(c change) bool {
		return slices.ContainsFunc(c, func(p place) bool { return dirs[p.dir] })
	})
	for _, c := range kept {
		c.applyTo(func(dir *node) map[string]*node { return dir.synced.names })
	}
}

// SyncDir implements disk.FS.
func (m *Memory) SyncDir(name string) error {
	return m.existing("sync", name, true, func(p place) error {
		m.commit(map[*node]bool{p.node: true})
		return nil
	})
}

// SyncTree implements disk.FS.
func (m *Memory) SyncTree(root string) error {
	return m.existing("sync", root, true, func(p place) error {
		tree := map[*node]bool{}
		p.node.walk(tree, func(*node) {})
		m.commit(tree)
		for n := range tree {
			n.synced = n.clone()
		}
		return nil
	})
}
