package crosscheck

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/timed"
)

// sceneProtocols has every timed protocol and kind of rule, with parameters that suit small graphs.
var sceneProtocols = []string{
	"flood", "ff", "pine", "pb",
	"gossipsub:d=2,dlazy=2,heartbeat=200ms,windows=2",
	"gossipsub:d=2,dlazy=3,heartbeat=1us,windows=6,idontwant=1",
	"gossipsub:d=3,dlazy=1,factor=0.7,heartbeat=90ms,idontwant=1,flood_publish=1",
	"geth:push=0.6,fetch_wait=40ms", "geth:push=0,fetch_wait=0ms", "memberlist:nodes=2,mult=2,interval=70ms",
	"push", "pull:fanout=2", "pushpull", "rumour:k=2", "rumour:k=3,feedback=0",
}

func changeNames() []string { return slices.Sorted(maps.Keys(Changes)) }

// valid also shortens what would ask or push for long, as a SceneGraph has a node that nothing reaches.
func (s *Scene) valid() bool {
	const mostAsks = 40
	if s.Validate() != nil {
		return false
	}
	if s.Deadline() == timed.DefaultDeadline {
		s.Options[timed.Deadline] = "9s"
	}
	if period, err := timed.ParseFixedTime(s.Options[timed.Repair], false); err == nil && s.Deadline()/period > mostAsks {
		s.Options[timed.Deadline] = timed.FormatTime(mostAsks * period)
	}
	return true
}

// EachChange returns every protocol with each of the Changes that it takes.
func EachChange(trials int) (scenes []*Scene) {
	for _, protocol := range sceneProtocols {
		for _, name := range changeNames() {
			if s := NewScene(protocol, name); s.valid() {
				s.Trials, s.PerNode = trials, len(scenes)%3 == 0
				scenes = append(scenes, s)
			}
		}
	}
	return scenes
}

// Mixtures returns scenes that have several Changes each, on graphs of up to so many nodes.
func Mixtures(count, mostNodes, mostTrials int, seed uint64) (scenes []*Scene) {
	const fewestNodes, mostChanges = 6, 9
	names, random := changeNames(), rand.New(rand.NewPCG(seed, 5))
	for len(scenes) < count {
		var chosen []string
		for _, i := range random.Perm(len(names))[:2+random.IntN(mostChanges-1)] {
			chosen = append(chosen, names[i])
		}
		s := NewScene(sceneProtocols[len(scenes)%len(sceneProtocols)], chosen...)
		if !s.valid() {
			continue
		}
		s.Graph = SceneGraph(fewestNodes+random.IntN(mostNodes-fewestNodes+1), s.Directed)
		s.Trials, s.First, s.PerNode = 1+random.IntN(mostTrials), 32*random.Int64N(1<<random.IntN(27)), random.IntN(2) == 0
		scenes = append(scenes, s)
	}
	return scenes
}

// A sketch is a scene that is written out. Its options come after its changes.
type sketch struct {
	protocol string
	changes  []string
	options  map[*timed.Option]string
	// shape is by default a SceneGraph.
	shape Shape
}

func (k sketch) scene(trials int) *Scene {
	s := NewScene(k.protocol, k.changes...)
	for _, o := range timed.Options {
		if text, given := k.options[o]; given {
			s.Options[o] = text
			s.name += " --" + o.Name + " " + text
		}
	}
	s.Graph, s.Trials, s.PerNode = k.shape.Graph, trials, false
	if !s.valid() {
		panic(s.Validate()) // the sketches are fixed, so only a mistake in this file gets here
	}
	return s
}

type options = map[*timed.Option]string

// Extremes returns scenes that outgrow what a GPU first allows for, or lie at the ends of the ranges of its numbers.
func Extremes(trials int) (scenes []*Scene) {
	for _, k := range []sketch{
		// Times and hops that a key cannot hold, and delays that do not pack beside a node.
		{protocol: "flood", options: options{timed.Delay: "400s"}},
		{protocol: "flood", options: options{timed.Wait: "exponential(100s)"}},
		{protocol: "flood", options: options{timed.Delay: "(u.number + v.number) % 7 == 0 ? 900s : 1ms"}},
		{protocol: "flood", options: options{timed.Delay: "u.number - v.number == 1 || v.number - u.number == 1 ? 1us : 1s"}, shape: numbered(Hub(90))},
		// Windows whose width differs from node to node.
		{protocol: "flood", options: options{timed.Delay: "exponential(50ms)"}, shape: Tangle(70, 1)},
		{protocol: "pushpull", changes: []string{"loss"}, options: options{timed.Delay: "exponential(500ms)"}, shape: OneWay(Tangle(40, 2), 1)},
		// Curves by node, and their far ends.
		{protocol: "pb", options: options{timed.Wait: "lognormal(10ms + 1ms*u.number, (u.number % 6))", timed.Jitter: "choice(1ms*v.number,3ms)"}},
		{protocol: "ff", options: options{timed.Size: "1MiB", timed.Uplink: "20kbit"}},
		// More messages, copies, bursts and rounds than there is room for at first.
		{protocol: "memberlist:nodes=30,mult=20,interval=1ms", changes: []string{"skip sender"}, shape: Clique(40)},
		{protocol: "gossipsub:d=1,dlazy=30,heartbeat=1ms,windows=9", changes: []string{"silent"}, shape: Clique(20)},
		{protocol: "flood", changes: []string{"many repeats", "rounds"}, options: options{timed.Cancel: "45"}},
		{protocol: "ff", changes: []string{"uplink", "loss"}, options: options{timed.Rounds: "12", timed.Period: "5ms", timed.Repair: "30ms", timed.Deadline: "1s"}},
		{protocol: "push", options: options{timed.Period: "1ms", timed.Deadline: "160ms"}, shape: Path(5)},
		// Announcers that are asked in turn, and rumours whose rounds overlap.
		{protocol: "geth:push=0", changes: []string{"drawn delay"}, options: options{timed.Size: "1MiB", timed.Uplink: "1Mbit"}},
		{protocol: "geth:push=0.3", changes: []string{"loss", "directed"}, options: options{timed.Delay: "uniform(1s,20s)"}},
		{protocol: "rumour:k=3", changes: []string{"repeats", "loss"}, options: options{timed.Period: "20ms"}},
		{protocol: "gossipsub", options: options{timed.Mesh: "(2*u.number + v.number) % 3 == 0", timed.Deadline: "1500ms"}},
		// Hubs, and blocks of several warps.
		{protocol: "flood", changes: []string{"drawn delay", "uniform wait"}, shape: Hub(600)},
		{protocol: "geth", changes: []string{"drawn delay", "crash"}, shape: Hub(300)},
		{protocol: "gossipsub", shape: Tangle(300, 1)},
		{protocol: "pull", shape: Path(2)},
		// Tables by arc, and no arcs.
		{protocol: "pine", changes: []string{"drawn delay", "steady jitter", "link loss"}, shape: numbered(build("gap", 3, nil))},
		{protocol: "gossipsub", changes: []string{"drawn delay", "steady jitter", "repair"}, shape: numbered(build("gap", 3, nil))},
	} {
		scenes = append(scenes, k.scene(trials))
	}
	named := NewScene("flood", "one source", "sources", "drawn delay")
	named.Further, named.Trials = []int{20}, trials
	last := NewScene("pb", "wait")
	last.First, last.Trials = timed.MaxTrials-32, 32
	return append(scenes, named, last)
}

// TimedStartUp returns a few small scenes that take every kind of draw, in every kernel, to where a wrong bit changes a tally.
func TimedStartUp() (scenes []*Scene) {
	const trials = 3
	for _, k := range []sketch{
		{protocol: "flood", changes: []string{"drawn delay", "uniform wait"}, shape: Tangle(300, 1)},
		{protocol: "pb", changes: []string{"wait", "crash", "silent", "sources"}},
		{protocol: "pine", changes: []string{"jitter", "loss", "no flood"}},
		{protocol: "pine", changes: []string{"rescue", "random period", "repair", "loss", "repeats"}},
		{protocol: "pb", changes: []string{"wait", "skip known", "cancel", "uniform jitter", "crash", "silent", "sources"}},
		{protocol: "pb", changes: []string{"no flood"}, options: options{timed.Rescue: "uniform(0ms,1s)"}, shape: Path(9)},
		{protocol: "ff", changes: []string{"skip sender", "directed"}, options: options{timed.Rounds: "2", timed.Period: "uniform(1ms,60ms)"}},
		{protocol: "gossipsub:d=2,dlazy=2,heartbeat=90ms,idontwant=1", changes: []string{"uplink", "silent"}, shape: Tangle(300, 1)},
		{protocol: "geth:push=0.3,fetch_wait=40ms", changes: []string{"loss"}},
		{protocol: "memberlist:nodes=2,mult=2"},
		{protocol: "pushpull"},
		{protocol: "rumour:k=2"},
		{protocol: "rumour:k=3,feedback=0"},
	} {
		scenes = append(scenes, k.scene(trials))
	}
	scenes[1].PerNode, scenes[3].PerNode = true, true
	return scenes
}

// numbered gives a shape's nodes the attribute of a SceneGraph.
func numbered(shape Shape) Shape {
	numbers := make([]float64, shape.Graph.Nodes())
	for v := range numbers {
		numbers[v] = float64(v)
	}
	return Shape{shape.Name, must(shape.Graph.WithNodeAttribute(graph.Attribute{Name: "number", Numbers: numbers}))}
}
