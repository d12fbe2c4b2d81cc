package crosscheck

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/hearsay-sim/hearsay/graph"
	"github.com/hearsay-sim/hearsay/internal/timed"
	"github.com/hearsay-sim/hearsay/kernels"
)

// A Scene describes a timed job.
type Scene struct {
	timed.Setting
	// Graph is by default a SceneGraph of 21 nodes, which may be Directed.
	Graph    *graph.Graph
	Directed bool
	// Further names sources beside Source, which may be kernels.AnySource.
	Source  int
	Further []int
	First   int64
	Trials  int
	PerNode bool

	name string
}

func option(o *timed.Option, text string) func(*Scene) {
	return func(s *Scene) { s.Options[o] = text }
}

// Changes holds every timed option and fault, in the forms that back ends treat differently.
var Changes = map[string]func(*Scene){
	"nothing":        func(*Scene) {},
	"directed":       func(s *Scene) { s.Directed = true },
	"one source":     func(s *Scene) { s.Source = 3 },
	"drawn delay":    option(timed.Delay, "uniform(10ms,150ms)"),
	"one-way delay":  option(timed.Delay, "10ms + 10ms*((3*u.number + v.number) % 5)"),
	"tiny delay":     option(timed.Delay, "choice(1us,2us,90us)"),
	"jitter":         option(timed.Jitter, "exponential(40ms)"),
	"uniform jitter": option(timed.Jitter, "uniform(1ms,30ms)"),
	"steady jitter":  option(timed.Jitter, "1ms*(u.number % 3)"),
	"wait":           option(timed.Wait, "lognormal(60ms,0.5)"),
	"uniform wait":   option(timed.Wait, "uniform(5ms,50ms)"),
	"wait in steps":  option(timed.Wait, "choice(0ms,50ms,100ms)"),
	"wait by node":   option(timed.Wait, "25ms*(u.number % 3)"),
	"long wait":      option(timed.Wait, "uniform(2s,4s)"),
	"uplink":         func(s *Scene) { s.Options[timed.Size], s.Options[timed.Uplink] = "1000B", "320kbit" },
	"skip sender":    option(timed.Skip, "sender"),
	"skip known":     option(timed.Skip, "known"),
	"cancel":         option(timed.Cancel, "2"),
	"rescue":         option(timed.Rescue, "choice(0ms,50ms,170ms)"),
	"rounds":         func(s *Scene) { s.Options[timed.Rounds], s.Options[timed.Period] = "3", "50ms" },
	"random period":  func(s *Scene) { s.Options[timed.Rounds], s.Options[timed.Period] = "2", "uniform(0us,3us)" },
	"repair":         option(timed.Repair, "uniform(100ms,900ms)"),
	"steady repair":  option(timed.Repair, "350ms"),
	"hasty repair": func(s *Scene) {
		s.Options[timed.Repair], s.Options[timed.Delay], s.Options[timed.Deadline] = "2us", "1us", "30us"
	},
	"deadline":       option(timed.Deadline, "150ms"),
	"later deadline": option(timed.Deadline, "420ms"),
	"loss":           func(s *Scene) { s.Loss = 0.27 },
	"link loss":      func(s *Scene) { s.LinkLoss = "((u.number + 2*v.number) % 4) / 3" },
	"crash":          func(s *Scene) { s.Crash = 0.15 },
	"silent":         func(s *Scene) { s.Silent = 0.3 },
	"roles":          func(s *Scene) { s.NodeCrash, s.NodeSilent = "0.5 * (u.number == 1)", "u.number == 4" },
	"repeats":        func(s *Scene) { s.Repeats = 2 },
	"many repeats":   func(s *Scene) { s.Repeats = 5 },
	"ttl":            func(s *Scene) { s.TTL = 3 },
	"flood hops":     func(s *Scene) { s.FloodHops = 2 },
	"no flood":       func(s *Scene) { s.FloodHops = 0 },
	"sources":        func(s *Scene) { s.Sources = 3 },
	"quorum":         func(s *Scene) { s.Quorum = 0.7 },
}

// sceneParams are those of the rules that a scene can have.
var sceneParams = map[string]float64{"flood": 0, "ff": 2.5, "pine": 2.2, "pb": 0.6}

// NewScene takes a timed protocol or a rule, and the names of some Changes. The scene need not be valid.
func NewScene(protocol string, changes ...string) *Scene {
	s := &Scene{Source: kernels.AnySource, Trials: 37, First: 32, PerNode: true, name: protocol}
	s.Options = map[*timed.Option]string{}
	if family := timed.FindFamily(protocol); family != nil {
		s.Setting.Setting = kernels.NewSetting(must(family.Parse(protocol))[0].Handle, 0)
	} else {
		s.Setting.Setting = kernels.NewSetting(must(kernels.Lookup(protocol)), sceneParams[protocol])
	}
	for _, name := range changes {
		Changes[name](s)
	}
	if len(changes) > 0 {
		s.name += " with " + strings.Join(changes, ", ")
	}
	return s
}

// SceneGraph has the attribute that Changes name, a hub, and a last node without links.
func SceneGraph(nodes int, directed bool) *graph.Graph {
	random := rand.New(rand.NewPCG(uint64(nodes), 1))
	var arcs []graph.Edge
	numbers := make([]float64, nodes)
	for u := range nodes - 1 {
		numbers[u] = float64(u)
		for v := range nodes - 1 {
			if (u < v || directed && u > v) && (random.IntN(nodes) < 6 || u == 0 && v%2 == 0) {
				arcs = append(arcs, graph.Edge{U: uint32(u), V: uint32(v)})
			}
		}
	}
	build := graph.FromEdges
	if directed {
		build = graph.FromArcs
	}
	return must(must(build(nodes, arcs)).WithNodeAttribute(graph.Attribute{Name: "number", Numbers: numbers}))
}

// Job is for a valid scene.
func (s *Scene) Job() timed.Job {
	if s.Graph == nil {
		s.Graph = SceneGraph(21, s.Directed)
	}
	network := must(timed.NewNetwork(s.Graph, 1, 0))
	replica := must(kernels.NewReplica(network.Network, 7, 0, s.First+int64(s.Trials), s.Source))
	replica = must(replica.WithSources(s.Further...))
	return timed.Job{Plan: must(timed.Compile(network, s.Setting)), Replica: replica, First: s.First, Trials: s.Trials, PerNode: s.PerNode}
}

// String names the scene in a message, once it has a graph.
func (s *Scene) String() string {
	return fmt.Sprintf("timed %s on %d nodes, %d trials", s.name, s.Graph.Nodes(), s.Trials)
}

// TimedJobs returns the scenes' jobs.
func TimedJobs(scenes []*Scene) []timed.Job {
	jobs := make([]timed.Job, len(scenes))
	for i, s := range scenes {
		jobs[i] = s.Job()
	}
	return jobs
}
