// Announcer is a small front end: it calls out who arrives at the party, and each
// game that becomes ready to play on this PC.
//
//	go run ./examples/announcer [STATE_FOLDER]
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"

	"github.com/lanspread/lanspread/pkg/client"
)

func main() {
	flag.Parse()
	node, err := client.Find(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	here := map[string]bool{}
	greet := func(peers []client.Peer) {
		for _, peer := range peers {
			if !here[peer.PeerID] {
				here[peer.PeerID] = true
				fmt.Printf("%q is here\n", peer.Name) // %q, since a name is a stranger's text.
			}
		}
	}
	for event, err := range node.Events(context.Background()) {
		if err != nil {
			log.Fatal(err)
		}
		switch event.Name {
		case "snapshot":
			snapshot := data[client.Snapshot](event)
			fmt.Printf("following %q\n", snapshot.Status.Name)
			greet(snapshot.Peers)
		case "peers":
			greet(data[client.Change[client.Peer]](event).Changed)
		case "game-unpack-finished":
			fmt.Printf("%s is ready to play\n", data[client.Step](event).ID)
		}
	}
}

func data[T any](event client.Event) (value T) {
	if err := json.Unmarshal(event.Data, &value); err != nil {
		log.Fatal(err)
	}
	return value
}
