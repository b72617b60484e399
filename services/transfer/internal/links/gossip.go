package links

import (
	"context"
	"encoding/binary"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/transfer/internal/mesh"
	"github.com/lanspread/lanspread/services/transfer/internal/wire"
)

const maxPeerList = 128 << 10

func handleGossip(conn *bus.Conn, network *mesh.Mesh) {
	network.Handle(wire.TypeGetPeers, mesh.Limit(2, 10, func(_ context.Context, _ *mesh.Peer, frame wire.Frame, stream mesh.Stream) error {
		var request wire.GetPeers
		if err := frame.Decode(&request); err != nil {
			return err
		}
		peers, _ := network.Peers()
		mine := buckets(network.ID(), peers)
		var reply wire.Peers
		for _, peer := range peers {
			if bucket, _ := bucketOf(peer.ID); mine[bucket] != request.Buckets[bucket] {
				reply.Peers = append(reply.Peers, contract.PeerAddress{PeerID: peer.ID, Address: peer.Address})
			}
		}
		_ = stream.SetWriteDeadline(time.Now().Add(10 * time.Second)) // A dead stream fails the write too.
		return wire.Write(stream, wire.TypePeers, reply)
	}))

	contract.PullPeers.Handle(conn, func(ctx context.Context, ref contract.PeerRef) ([]contract.PeerAddress, error) {
		peer, ok := network.Peer(ref.PeerID)
		if !ok {
			return nil, mesh.ErrGone
		}
		peers, _ := network.Peers()
		var reply wire.Peers
		err := peer.Ask(ctx, wire.TypeGetPeers, wire.GetPeers{Buckets: buckets(network.ID(), peers)}, func(stream mesh.Stream) error {
			return wire.ExpectAtMost(stream, maxPeerList, wire.TypePeers, &reply)
		})
		return slices.DeleteFunc(reply.Peers, func(p contract.PeerAddress) bool { return uuid.Validate(p.PeerID) != nil }), err
	})
}

// buckets sums up a node and its peers. Two nodes that know the same set need to
// say nothing more, and one newcomer costs a sixteenth of the list.
func buckets(self string, peers []*mesh.Peer) (sums [wire.Buckets]uint32) {
	add := func(peerID string) {
		bucket, value := bucketOf(peerID)
		sums[bucket] ^= value
	}
	add(self)
	for _, peer := range peers {
		add(peer.ID)
	}
	return sums
}

func bucketOf(peerID string) (bucket byte, value uint32) {
	id := uuid.MustParse(peerID)
	return id[15] % wire.Buckets, binary.BigEndian.Uint32(id[:])
}
