package folder

import (
	"crypto/sha256"
	"fmt"

	"github.com/hearsay-sim/hearsay/internal/experiment"
	"github.com/hearsay-sim/hearsay/internal/folder/store"
	"github.com/hearsay-sim/hearsay/internal/rare"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A keyer names points in a run folder. A key covers everything that a point's
// numbers depend on, so that records of different samples can never be mixed.
type keyer struct {
	opts experiment.Options
	// The points of a series come together, and share an id.
	last experiment.Point
	id   string
}

func (k *keyer) key(p *experiment.Point) store.Key {
	if k.id == "" || !experiment.SameSeries(k.last, *p) {
		k.last, k.id = *p, seriesID(p, k.opts)
	}
	return store.Key{Series: k.id, Param: p.Param}
}

func (k *keyer) keys(points []experiment.Point) []store.Key {
	keys := make([]store.Key, len(points))
	for i := range points {
		keys[i] = k.key(&points[i])
	}
	return keys
}

// seriesID digests a text whose start is fixed by the folders that users have.
// A later axis adds to it only when it is not at its default, so those still match.
func seriesID(p *experiment.Point, o experiment.Options) string {
	s := o.Sampling(p.Topology)
	source, moreSources := splitSources(o)
	text := fmt.Appendf(nil, "%d %d %q %d %d %d %d %v %s %q %v %v %v %d %d %d",
		kernels.StreamVersion, o.Seed, source, o.FirstReplica, s.Trials, s.Replicas, s.MaxReplicas, o.WantedPrecision(),
		p.Topology.Hash(), protocolText(p.Protocol), p.Loss, p.Crash, p.Silent, p.Repeats, p.TTL, p.FloodHops)
	for axis, value := range p.Changed() {
		if !inFixedText[axis.Name] {
			text = fmt.Appendf(text, " %s=%q", axis.Name, axis.Format(value))
		}
	}
	if o.Rare {
		text = fmt.Appendf(text, " rare=%d", rare.Version)
	}
	if len(moreSources) > 0 {
		text = fmt.Appendf(text, " more_sources=%q", moreSources)
	}
	if hashes := p.AttributeHashes(); len(hashes) > 0 {
		text = fmt.Appendf(text, " attributes=%q", hashes) // in order of name
	}
	digest := sha256.Sum256(text)
	return fmt.Sprintf("%x", digest[:10])
}

func splitSources(o experiment.Options) (first string, more []string) {
	ids := o.SourceIDs()
	if len(ids) == 0 {
		return "", nil
	}
	return ids[0], ids[1:]
}

var inFixedText = map[string]bool{"loss": true, "crash": true, "silent": true, "repeats": true, "ttl": true, "flood_hops": true}

// protocolText returns a built-in protocol's name, or a rule as kernels.ParseRule takes it.
func protocolText(p *kernels.Protocol) string {
	if p.IsRule() {
		return p.Name() + "=" + p.Definition()
	}
	return p.Name()
}
