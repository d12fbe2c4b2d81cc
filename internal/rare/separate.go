package rare

// followApart follows the parts of a piece that cannot affect each other. Their estimates are
// independent, so the chance that none of them fails is estimated by the product.
func (f *follower) followApart(p *piece, t, weight float64) (all outcome) {
	space := f.space
	parts := f.separate(p)
	for i := range parts {
		one := f.follow(&parts[i], t, weight)
		all.fails += one.fails * (1 - all.fails)
		all.isolated += one.isolated
	}
	f.space = space
	return all
}

// separate keeps two nodes in one part if an arc joins them, or if one sender's gate or picks matter to both.
func (f *follower) separate(p *piece) []piece {
	nodes := f.space.nodes.take(p.left)
	for _, v := range p.nodes {
		if f.unreached[v] {
			nodes, f.parents[v] = append(nodes, v), v
		}
	}
	for _, u := range nodes {
		for _, v := range f.Graph.Neighbours(int(u)) {
			if f.unreached[v] {
				f.join(u, v)
			}
		}
	}
	for i := range p.senders {
		s := &p.senders[i]
		if s.open && f.roleOf(f.isSource[s.node]).fanoutOf(s.node) == nil {
			continue
		}
		for _, c := range p.arcsOf(s) {
			f.join(c.to, p.arcs[s.first].to)
		}
	}
	return f.partsOf(p, nodes)
}

// partsOf shares a piece out among the sets that join has made of its nodes, which are in ascending order.
func (f *follower) partsOf(p *piece, nodes []uint32) []piece {
	// A parent is lower than its child, so its entry has already become its part's index.
	partAt, count := f.parents, uint32(0)
	for _, v := range nodes {
		if parent := f.parents[v]; parent != v {
			partAt[v] = partAt[parent]
		} else {
			partAt[v] = count
			count++
		}
	}

	sizes := make([]struct{ nodes, arcs int }, count)
	for _, v := range nodes {
		sizes[partAt[v]].nodes++
	}
	for _, c := range p.arcs {
		sizes[partAt[c.to]].arcs++
	}
	parts := f.space.pieces.take(len(sizes))
	for _, size := range sizes {
		part := f.space.emptyPiece(size.nodes, size.arcs)
		part.leftWhenSeparated, part.untilSplit = size.nodes, p.untilSplit
		parts = append(parts, part)
	}

	for _, v := range nodes {
		f.include(&parts[partAt[v]], v)
	}
	for _, s := range p.senders {
		for _, c := range p.arcsOf(&s) {
			parts[partAt[c.to]].addCrossing(s, c)
		}
	}
	return parts
}

func (f *follower) rootOf(v uint32) uint32 {
	for f.parents[v] != v {
		f.parents[v] = f.parents[f.parents[v]]
		v = f.parents[v]
	}
	return v
}

func (f *follower) join(u, v uint32) {
	u, v = f.rootOf(u), f.rootOf(v)
	f.parents[max(u, v)] = min(u, v)
}
