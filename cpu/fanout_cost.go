package cpu

import "github.com/hearsay-sim/hearsay/kernels"

// keptListBytes bounds what a thread spends on keeping picks from hop to hop.
const keptListBytes = 64 << 20

// A fanoutPath is one of the two ways to run fanouts. Both give the same tallies.
type fanoutPath int

const (
	cheaperPath fanoutPath = iota
	// maskPath draws a mask for every arc, in all lanes at once. Its cost follows the degree.
	maskPath
	// listPath lists a sender's picks, and sends one message at a time. Its cost follows the fanout.
	listPath
)

// lists reports whether a plan takes the listPath.
func (b *Backend) lists(plan *kernels.Plan, lanes int) bool {
	if !featuresOf(plan).fanouts {
		return false
	}
	if plan.Network.Graph.OmitsArcs() {
		return true
	}
	if b.fanoutPath != cheaperPath {
		return b.fanoutPath == listPath
	}
	return listCost(plan, lanes) < maskCost(plan, lanes)
}

// takesByLane reports whether a node's masks are better drawn lane by lane than from digits.
func takesByLane(f *kernels.Fanout, lanes int) bool {
	return f.Picks > maxPairedPicks || f.Degree > min(maxDigitDegree, 8*lanes)
}

// mostListed returns the most picks that a node of the plan lists.
func mostListed(plan *kernels.Plan) (most int) {
	for i := range plan.Gossip.Fanouts {
		f := &plan.Gossip.Fanouts[i]
		if listable(f) {
			most = max(most, f.Picks)
		}
	}
	return most
}

// Rough nanoseconds for one word of trials, fitted to BenchmarkFanoutPaths with AVX2.
const (
	digitCost = 70.0  // drawing one pick as a digit
	slotCost  = 0.25  // one digit's pass over a slot
	arcCost   = 7.0   // writing a mask, and reading it at several hops
	drawCost  = 180.0 // drawing one pick as a list
	pairCost  = 4.0   // comparing two picks
	// These are for each lane.
	messageCost = 1.9  // sending a message, or taking a slot
	lossCost    = 6.0  // counting a message against F
	coinCost    = 12.0 // tossing the coin of a message's arc; a guess
	// sendingHops is at how many hops a node sends, in one lane or another.
	sendingHops = 4
)

// maskCost and listCost estimate the nanoseconds of one word of trials on each path.
func maskCost(plan *kernels.Plan, lanes int) (cost float64) {
	for c, class := range plan.Gossip.Senders.List {
		f := &plan.Gossip.Fanouts[c]
		pick := digitCost + slotCost*float64(f.Degree) + pairCost*float64(f.Picks)
		if takesByLane(f, lanes) {
			pick = drawCost + messageCost*float64(lanes)
		}
		cost += float64(len(class.Nodes)) * (arcCost*float64(f.Degree) + pick*float64(f.Picks))
	}
	return cost + (eagerDrawCost+eagerTossCost)*float64(len(plan.Gossip.Arcs))
}

func listCost(plan *kernels.Plan, lanes int) (cost float64) {
	gossip := &plan.Gossip
	message := messageCost * float64(lanes)
	if featuresOf(plan).ladders {
		message += lossCost * float64(lanes)
	}
	if gossip.Arcs != nil {
		message += coinCost * float64(lanes)
	}
	draws := 1.0
	if 4*int64(lanes*mostListed(plan))*int64(len(gossip.Senders.Of)) > keptListBytes {
		draws = sendingHops
	}
	for c, class := range gossip.Senders.List {
		f := &gossip.Fanouts[c]
		picks := float64(f.Picks)
		node := picks * (message + draws*(drawCost+pairCost*picks))
		if !listable(f) {
			node = picks*message + sendingHops*(picks*drawCost+arcCost*float64(f.Degree))
		}
		cost += float64(len(class.Nodes)) * node
	}
	return cost
}

// fanoutScratchWords bounds the scratch space of either path, on a graph whose
// greatest degree is given.
func fanoutScratchWords(degree int) int {
	picks := min(maxPairedPicks, degree/2+1)
	inDigits := min(degree, maxDigitDegree)
	tables := picks * tableWords(digitSizes[digitSize(inDigits)])
	// Uniforms, digits and slots each grow to the largest tile, or to one node.
	return degree + tables + 3*max(tileWords, 32*picks)
}
