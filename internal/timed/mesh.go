package timed

import (
	"fmt"
	"math/rand/v2"

	"github.com/hearsay-sim/hearsay/internal/expression"
	"github.com/hearsay-sim/hearsay/kernels"
)

// meshDegrees are gossipsub's D, Dlo and Dhi.
type meshDegrees struct{ aim, low, high int }

// dialled returns Dout, the mesh peers that a node must have dialled itself: 2, or the most that the library allows.
func (d meshDegrees) dialled() int { return max(min(2, d.low-1, d.aim/2-1), 0) }

func meshDegreesOf(v Values) meshDegrees {
	d := v["d"]
	return meshDegrees{aim: int(d), low: int(v.or("dlo", max(d-1, min(d, 1)))), high: int(v.or("dhi", 2*d))}
}

func checkMeshDegrees(v Values) error {
	if d := meshDegreesOf(v); d.low > d.aim || d.aim > d.high {
		return fmt.Errorf("dlo, d and dhi are %d, %d and %d, and must not fall in that order", d.low, d.aim, d.high)
	}
	return nil
}

func (c *compiler) mesh(degrees meshDegrees) error {
	if !c.has(Mesh) {
		c.plan.Push.Mesh = c.network.meshes.Of(degrees, func() []bool {
			mesh := make([]bool, len(c.network.Graph.Targets))
			newMeshBuilder(c.network, mesh).build(degrees)
			return mesh
		})
		return nil
	}
	c.plan.Push.Mesh = make([]bool, len(c.network.Graph.Targets))
	condition, _ := expression.Compile(c.Options[Mesh], Mesh.variables) // Validate has tried it
	bound, err := condition.Bind(c.network.Given, 0)
	if err != nil {
		return c.blame(Mesh, err)
	}
	arcs := c.places(OfLink)
	for arc := range arcs.count {
		x, err := arcs.evaluate(bound, arc)
		if err == nil && x != 0 && x != 1 {
			err = fmt.Errorf("it is %g, which is neither true nor false; compare it, as in link.weight > 0", x)
		}
		if err != nil {
			return c.blame(Mesh, fmt.Errorf("at %s: %w", arcs.describe(arc), err))
		}
		c.plan.Push.Mesh[arc] = x == 1
	}
	return nil
}

// A meshBuilder runs the routers' heartbeats on an empty mesh, in a random order, until they settle.
// A node aims at D peers, but accepts others' grafts too, which raises the mean above D.
type meshBuilder struct {
	*Network
	mesh []bool
	// pruned marks the arcs that are backing off, which lasts longer than the mesh takes to settle.
	pruned  []bool
	degrees []int
	changed bool
	random  *rand.Rand
}

func newMeshBuilder(n *Network, mesh []bool) *meshBuilder {
	seed := uint64(n.linkKey[0])<<32 | uint64(n.linkKey[1])
	return &meshBuilder{
		Network: n, mesh: mesh, pruned: make([]bool, len(mesh)), degrees: make([]int, n.Nodes()),
		random: rand.New(rand.NewPCG(seed, uint64(forMesh))),
	}
}

func (m *meshBuilder) build(d meshDegrees) {
	// With little room between Dlo and Dhi, grafts and prunes go on for long.
	const mostHeartbeats = 20
	order := m.random.Perm(m.Nodes())
	for range mostHeartbeats {
		m.changed = false
		for _, u := range order {
			m.heartbeat(uint32(u), d)
		}
		if !m.changed {
			return
		}
	}
}

func (m *meshBuilder) heartbeat(u uint32, d meshDegrees) {
	if m.degrees[u] < d.low {
		m.graft(u, d.aim-m.degrees[u], d, func(Link) bool { return true })
	}
	if m.degrees[u] >= d.high {
		m.prune(u, d)
	}
	if m.degrees[u] >= d.low {
		m.graft(u, d.dialled()-m.dialledInMesh(u), d, m.dialled)
	}
}

// graft adds up to count of u's wanted links. A peer at Dhi accepts only if it dialled u.
func (m *meshBuilder) graft(u uint32, count int, d meshDegrees, wanted func(Link) bool) {
	if count <= 0 {
		return
	}
	for _, slot := range m.random.Perm(m.Degree(u)) {
		link := m.Out(u, slot)
		refused := m.degrees[link.To] >= d.high && m.dialled(link)
		if count > 0 && !m.mesh[link.Arc] && !m.pruned[link.Arc] && !refused && wanted(link) {
			m.set(link, true)
			m.set(m.Back(link), true)
			count--
		}
	}
}

// prune cuts u's mesh down to D, but keeps Dout links that it dialled.
func (m *meshBuilder) prune(u uint32, d meshDegrees) {
	spare := m.dialledInMesh(u) - d.dialled()
	for _, slot := range m.random.Perm(m.Degree(u)) {
		link := m.Out(u, slot)
		if m.degrees[u] <= d.aim || !m.mesh[link.Arc] || m.dialled(link) && spare <= 0 {
			continue
		}
		if m.dialled(link) {
			spare--
		}
		m.set(link, false)
		m.set(m.Back(link), false)
	}
}

// dialled reports whether link.From opened the connection. A graph does not say, so a coin does.
func (m *meshBuilder) dialled(link Link) bool {
	coin := kernels.Philox([4]uint32{min(link.From, link.To), max(link.From, link.To), uint32(forMesh), 0}, m.linkKey)[0]
	lowerDialled := coin%2 == 1
	return lowerDialled == (link.From < link.To)
}

func (m *meshBuilder) dialledInMesh(u uint32) (count int) {
	for slot := range m.Degree(u) {
		if link := m.Out(u, slot); m.mesh[link.Arc] && m.dialled(link) {
			count++
		}
	}
	return count
}

func (m *meshBuilder) set(link Link, inMesh bool) {
	switch {
	case m.mesh[link.Arc] == inMesh:
		return
	case inMesh:
		m.degrees[link.From]++
	default:
		m.degrees[link.From]--
		m.pruned[link.Arc] = true
	}
	m.mesh[link.Arc], m.changed = inMesh, true
}
