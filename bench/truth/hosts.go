package main

import (
	"fmt"
	"net"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/libp2p/go-libp2p/core/crypto"
	"github.com/libp2p/go-libp2p/core/host"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
	blank "github.com/libp2p/go-libp2p/p2p/host/blank"
	"github.com/libp2p/go-libp2p/p2p/host/eventbus"
	"github.com/libp2p/go-libp2p/p2p/host/peerstore/pstoremem"
	"github.com/libp2p/go-libp2p/p2p/net/swarm"
	"github.com/libp2p/go-libp2p/p2p/protocol/identify"
	p2pquic "github.com/libp2p/go-libp2p/p2p/transport/quic"
	"github.com/libp2p/go-libp2p/p2p/transport/quicreuse"
	"github.com/marcopolo/simnet"
	"github.com/multiformats/go-multiaddr"
	"github.com/quic-go/quic-go"
)

// newHosts returns libp2p hosts that speak real QUIC over simnet's in-memory packets. They end with the test.
func newHosts(t *testing.T, links []link, mbit int) []host.Host {
	delays := map[pair]time.Duration{}
	for _, l := range links {
		delays[pairOf(l.from, l.to)] = l.delay
	}
	wire := &simnet.Simnet{LatencyFunc: func(p *simnet.Packet) time.Duration {
		return delays[pairOf(nodeAt(p.From), nodeAt(p.To))]
	}}
	t.Cleanup(func() {
		time.Sleep(time.Minute) // for the closed connections' timers
		wire.Close()
	})

	hosts := make([]host.Host, routers)
	for node := range hosts {
		hosts[node] = newHost(t, wire, addressOf(node), simnet.LinkSettings{BitsPerSecond: mbit * 1e6})
	}
	wire.Start()
	// Identify subscribes to its host's new protocols in a goroutine of its own. Were a router to start
	// before that, its peers would never hear that it speaks gossipsub, and would send it nothing.
	synctest.Wait()
	return hosts
}

// An address is only a key in simnet's table: nothing is bound.
type address net.IP

func addressOf(node int) address { return address(net.IPv4(127, 1, byte(node>>8), byte(node))) }

func nodeAt(a net.Addr) int {
	ip := a.(*net.UDPAddr).IP.To4()
	return int(ip[2])<<8 | int(ip[3])
}

// PreferredSourceIPForDestination keeps libp2p from reading the machine's routes.
func (a address) PreferredSourceIPForDestination(*net.UDPAddr) (net.IP, error) { return net.IP(a), nil }

// newHost assembles a host from its parts, so that it has no code for discovery, NAT mapping, relays or DNS.
func newHost(t *testing.T, wire *simnet.Simnet, own address, rate simnet.LinkSettings) host.Host {
	key, _, err := crypto.GenerateKeyPair(crypto.Ed25519, 0)
	check(t, err)
	id, err := peer.IDFromPrivateKey(key)
	check(t, err)
	store, err := pstoremem.NewPeerstore()
	check(t, err)
	check(t, store.AddPrivKey(id, key))

	connections, err := quicreuse.NewConnManager(quic.StatelessResetKey{}, quic.TokenGeneratorKey{},
		quicreuse.OverrideSourceIPSelector(func() (quicreuse.SourceIPSelector, error) { return own, nil }),
		quicreuse.OverrideListenUDP(func(_ string, a *net.UDPAddr) (net.PacketConn, error) {
			return wire.NewEndpoint(a, simnet.NodeBiDiLinkSettings{Uplink: rate, Downlink: rate}), nil
		}))
	check(t, err)
	transport, err := p2pquic.NewTransport(key, connections, nil, nil, &network.NullResourceManager{})
	check(t, err)

	bus := eventbus.NewBus()
	peers, err := swarm.NewSwarm(id, store, bus)
	check(t, err)
	check(t, peers.AddTransport(transport))
	check(t, peers.Listen(multiaddr.StringCast(fmt.Sprintf("/ip4/%s/udp/9000/quic-v1", net.IP(own)))))
	h := blank.NewBlankHost(peers, blank.WithEventBus(bus))
	identities, err := identify.NewIDService(h)
	check(t, err)
	identities.Start()

	t.Cleanup(func() {
		identities.Close()
		h.Close()
		connections.Close()
		store.Close()
	})
	return h
}

func connect(t *testing.T, hosts []host.Host, links []link) {
	var dialling sync.WaitGroup
	errs := make([]error, len(links))
	for i, l := range links {
		to := peer.AddrInfo{ID: hosts[l.to].ID(), Addrs: hosts[l.to].Network().ListenAddresses()}
		dialling.Go(func() { errs[i] = hosts[l.from].Connect(t.Context(), to) })
	}
	dialling.Wait()
	for _, err := range errs {
		check(t, err)
	}
	time.Sleep(2 * time.Second) // the peers learn each other's protocols
}
