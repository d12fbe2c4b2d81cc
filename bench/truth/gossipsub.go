package main

import (
	"context"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	pubsub "github.com/libp2p/go-libp2p-pubsub"
	"github.com/libp2p/go-libp2p/core/host"
	"github.com/libp2p/go-libp2p/core/peer"
)

// A scenario is what the real routers are put through. Their parameters are the library's defaults.
type scenario struct {
	// The routers start afresh for each mesh, and publish so many messages on it.
	meshes, messages int
	bytes            int
	// gap is the least time between messages. Up to a quarter more is added at random.
	gap time.Duration
	// mbit is the rate of each node's uplink and downlink.
	mbit    int
	unequal bool
	// silent is the chance that a node keeps a message to itself.
	silent       float64
	validation   time.Duration
	floodPublish bool
}

// An observation is what the routers did with the messages, and the CPU time that it took, setting up apart.
type observation struct {
	figures figures
	cpu     time.Duration
}

const (
	topicName = "truth"
	// firstHeartbeat is late enough for all routers to know their peers' subscriptions.
	// One that beat sooner would know only its nearest peers, and graft those.
	firstHeartbeat = 5 * time.Second
)

// observeGossipsub makes one of a scenario's meshes, and marks the links that the routers took into it.
func observeGossipsub(t *testing.T, s scenario, links []link, mesh int) (seen observation) {
	synctest.Test(t, func(t *testing.T) {
		hosts := newHosts(t, links, s.mbit)
		watch := newWatch(hosts, s.floodPublish)
		started := startRouters(t, hosts, watch)
		connect(t, hosts, links)
		topics := s.join(t, started, hosts, mesh)
		time.Sleep(firstHeartbeat + 8*time.Second) // the mesh settles
		checkPeersKnown(t, topics, hosts, links)
		watch.markMesh(t, links)

		runtime.GC() // setting up must not count
		before := cpuTime(t)
		random := newRandom(forSources)
		sources := random.Perm(routers)
		for number := range s.messages {
			source := sources[(mesh*s.messages+number)%routers]
			check(t, topics[source].Publish(t.Context(), watch.publish(source, s.bytes)))
			time.Sleep(s.gap + upTo(random, s.gap/4))
		}
		seen.cpu = cpuTime(t) - before

		time.Sleep(10 * time.Second) // the last messages spread
		seen.figures = watch.figures(t)
		watch.checkSteady(t)
	})
	return seen
}

// startRouters gives each one's heartbeats a phase of their own.
func startRouters(t *testing.T, hosts []host.Host, w *watch) []*pubsub.PubSub {
	random := newRandom(forPhases)
	started := make([]*pubsub.PubSub, len(hosts))
	for node, h := range hosts {
		params := pubsub.DefaultGossipSubParams()
		params.HeartbeatInitialDelay = firstHeartbeat + upTo(random, params.HeartbeatInterval)
		router, err := pubsub.NewGossipSub(t.Context(), h,
			pubsub.WithGossipSubParams(params), pubsub.WithFloodPublish(w.floodPublish), pubsub.WithRawTracer(tracer{w, node}))
		check(t, err)
		started[node] = router
	}
	return started
}

func (s scenario) join(t *testing.T, started []*pubsub.PubSub, hosts []host.Host, mesh int) []*pubsub.Topic {
	random := newRandom(forSilence + uint64(mesh))
	topics := make([]*pubsub.Topic, len(started))
	for node, router := range started {
		silent := make([]bool, s.messages)
		for number := range silent {
			silent[number] = random.Float64() < s.silent
		}
		if s.silent > 0 || s.validation > 0 {
			check(t, router.RegisterTopicValidator(topicName, s.validator(hosts[node].ID(), silent)))
		}
		topic, err := router.Join(topicName)
		check(t, err)
		_, err = topic.Relay()
		check(t, err)
		topics[node] = topic
	}
	return topics
}

// checkPeersKnown fails unless the routers can use every link that Hearsay is given.
func checkPeersKnown(t *testing.T, topics []*pubsub.Topic, hosts []host.Host, links []link) {
	for _, l := range links {
		for _, ends := range [][2]int{{l.from, l.to}, {l.to, l.from}} {
			node, other := ends[0], hosts[ends[1]].ID()
			if !slices.Contains(topics[node].ListPeers(), other) {
				protocols, _ := hosts[node].Peerstore().GetProtocols(other)
				t.Fatalf("router %d has not taken router %d as a peer, and knows it to speak %v", node, ends[1], protocols)
			}
		}
	}
}

// validator ignores the messages on which a node is silent. Its router has then seen them, but neither forwards nor announces them.
func (s scenario) validator(self peer.ID, silent []bool) pubsub.ValidatorEx {
	return func(_ context.Context, from peer.ID, m *pubsub.Message) pubsub.ValidationResult {
		if from == self {
			return pubsub.ValidationAccept
		}
		if silent[numberOf(m.Data)] {
			return pubsub.ValidationIgnore
		}
		time.Sleep(s.validation)
		return pubsub.ValidationAccept
	}
}

func cpuTime(t *testing.T) time.Duration {
	var usage syscall.Rusage
	check(t, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
