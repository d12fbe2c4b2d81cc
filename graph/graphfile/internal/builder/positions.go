package builder

import (
	"math"
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/names"
	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// Coordinates gathers the attributes of one node that say where it is.
type Coordinates struct {
	Value [names.Axes]float64
	Has   [names.Axes]bool
}

// Set ignores a value that is not a usable number: positions are mostly for drawing, and no reason to refuse a graph.
func (c *Coordinates) Set(a names.Axis, value string) bool {
	if a == names.NoAxis {
		return false
	}
	value = strings.TrimSpace(value)
	x, ok := textio.ParseFinite(value)
	if hemispheres := hemispheresOf[a]; !ok && hemispheres != "" {
		var hemisphere string
		x, hemisphere, ok = textio.ParseDegrees(value)
		ok = ok && strings.Contains(hemispheres, hemisphere)
	}
	c.Value[a], c.Has[a] = x, ok && math.Abs(x) <= 1e100
	return c.Has[a]
}

// SetFrom is Set for the value of an attribute, whose name may say that its degrees are scaled.
func (c *Coordinates) SetFrom(name string, a names.Axis, value string) bool {
	isSet := c.Set(a, value)
	if isSet && a >= names.Longitude && names.IsScaled(name) {
		isSet = c.Value[a] == math.Trunc(c.Value[a])
		c.Value[a], c.Has[a] = c.Value[a]/names.ScaledDegree, isSet
	}
	return isSet
}

var hemispheresOf = [names.Axes]string{names.Latitude: "NS", names.Longitude: "EW"}

type place struct {
	node    Handle
	point   graph.Point
	z       float64
	onGlobe bool // the point is a longitude and a latitude
	known   bool
}

// Complete reports whether the coordinates make a position.
func (c *Coordinates) Complete() bool {
	return c.Has[names.Longitude] && c.Has[names.Latitude] || c.Has[names.X] && c.Has[names.Y]
}

// Locate records where a node is, if c says.
func (b *Builder) Locate(node Handle, c *Coordinates) {
	switch {
	case c.Has[names.Longitude] && c.Has[names.Latitude]:
		b.places = append(b.places, place{node: node, point: graph.Point{X: c.Value[names.Longitude], Y: c.Value[names.Latitude]}, onGlobe: true, known: true})
	case c.Has[names.X] && c.Has[names.Y]:
		p := place{node: node, point: graph.Point{X: c.Value[names.X], Y: c.Value[names.Y]}, known: true}
		if c.Has[names.Z] {
			p.z = c.Value[names.Z]
		}
		b.places = append(b.places, p)
	}
}

const earthRadius = 6_371_008.8 // the mean, in metres

// HasPositions reports whether any node has a position.
func (b *Builder) HasPositions() bool {
	return slices.ContainsFunc(b.places, func(p place) bool { return p.known })
}

// sortPlaces puts the place of node v at index v.
func (b *Builder) sortPlaces(numbers *numbering) {
	if len(b.places) == 0 {
		return
	}
	byNode := make([]place, b.IDs.Count)
	for _, p := range b.places {
		byNode[numbers.node(p.node)] = p
	}
	b.places = byNode
}

// withPositions gives g its positions if all nodes have one, and not all the same one.
func (b *Builder) withPositions(g *graph.Graph) (*graph.Graph, error) {
	points, spread := make([]graph.Point, len(b.places)), false
	for v, p := range b.places {
		if !p.known {
			return g, nil
		}
		points[v] = p.point
		spread = spread || p.point != points[0]
	}
	if !spread {
		return g, nil
	}
	return g.WithPositions(points)
}

// inSpace returns a place as a point in three dimensions: for a place on the globe, in metres from the Earth's centre.
func (p place) inSpace() (flat graph.Point, height float64) {
	if !p.onGlobe {
		return p.point, p.z
	}
	sinLon, cosLon := math.Sincos(p.point.X * math.Pi / 180)
	sinLat, cosLat := math.Sincos(p.point.Y * math.Pi / 180)
	return graph.Point{X: earthRadius * cosLat * cosLon, Y: earthRadius * cosLat * sinLon}, earthRadius * sinLat
}

// distanceTo is in the unit of a radius, or NaN if the two places cannot be compared.
func (p place) distanceTo(q place) float64 {
	if !p.known || !q.known || p.onGlobe != q.onGlobe {
		return math.NaN()
	}
	from, fromHeight := p.inSpace()
	to, toHeight := q.inSpace()
	dx, dy, dz := to.X-from.X, to.Y-from.Y, toHeight-fromHeight
	// The conversions forbid a fused multiply-add, which only some platforms would use.
	straight := math.Sqrt(float64(dx*dx) + float64(dy*dy) + float64(dz*dz))
	if !p.onGlobe {
		return straight
	}
	// Sines differ in their last bits between platforms, and no fix is good to a millimetre.
	return math.Round(2000*earthRadius*math.Asin(min(straight/(2*earthRadius), 1))) / 1000
}

// forgetZeroFixes drops the places at latitude and longitude 0, which is what a receiver
// with no fix reports, unless another node is within a degree of there.
func (b *Builder) forgetZeroFixes() {
	isZero := func(p place) bool { return p.onGlobe && p.point == graph.Point{} }
	isNear := func(p place) bool { return p.known && !isZero(p) && max(math.Abs(p.point.X), math.Abs(p.point.Y)) <= 1 }
	if slices.ContainsFunc(b.places, isNear) {
		return
	}
	for i, p := range b.places {
		b.places[i].known = p.known && !isZero(p)
	}
}

// distanceName is the link attribute that comes from positions, unless the file has its own.
const distanceName = "distance"

func (b *Builder) withDistances(g *graph.Graph) (*graph.Graph, error) {
	b.forgetZeroFixes()
	distances := make([]float64, 0, len(g.Targets))
	for u := range g.Nodes() {
		for _, v := range g.Neighbours(u) {
			distances = append(distances, b.places[u].distanceTo(b.places[v]))
		}
	}
	switch {
	case b.joined: // the summary has the unit already
	case slices.ContainsFunc(b.places, func(p place) bool { return p.onGlobe }):
		b.Note("distance is in metres")
	default:
		b.Note("distance is in the unit of x and y")
	}
	return g.WithLinkAttribute(graph.Attribute{Name: distanceName, Numbers: distances})
}
