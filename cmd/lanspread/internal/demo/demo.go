// Package demo runs a seed and a player on loopback, in a temporary folder, and has
// the player install a generated game for real.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/lanspread/lanspread/cmd/lanspread/internal/host"
	"github.com/lanspread/lanspread/pkg/client"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/service"
)

// Demo is one run of the demonstration.
type Demo struct {
	Services  map[string]service.Run
	Version   string
	Out, Logs io.Writer
	// Show is given the player's node once the game is installed, and the demo then
	// runs until it is stopped. With no Show it ends there.
	Show func(context.Context, *client.Client)

	dir   string
	nodes sync.WaitGroup
	// end stops both nodes when either stops.
	end context.CancelCauseFunc
}

// Run leaves nothing behind.
func (d *Demo) Run(ctx context.Context) (err error) {
	if d.dir, err = os.MkdirTemp("", "lanspread-demo-"); err != nil {
		return err
	}
	ctx, d.end = context.WithCancelCause(ctx)
	defer func() {
		d.end(nil)
		d.nodes.Wait()
		err = errors.Join(err, os.RemoveAll(d.dir))
	}()
	player, err := d.install(ctx)
	if err == nil && d.Show != nil {
		d.Show(ctx, player)
		fmt.Fprintln(d.Out, "Try the other games on the page. Ctrl-C ends the demo and deletes its files.")
		<-ctx.Done()
	}
	if ctx.Err() != nil {
		if err = context.Cause(ctx); errors.Is(err, context.Canceled) {
			return nil
		}
	}
	return err
}

func (d *Demo) install(ctx context.Context) (*client.Client, error) {
	if err := writeSamples(ctx, d.games("Seed")); err != nil {
		return nil, fmt.Errorf("make the sample games: %w", err)
	}
	seed, err := d.start(ctx, "Seed", "")
	if err != nil {
		return nil, err
	}
	status, err := seed.Status(ctx)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(d.Out, "A seed offers %d sample games on %s.\n", len(samples), status.Address)
	player, err := d.start(ctx, "Player", status.Address)
	if err != nil {
		return nil, err
	}
	game := samples[0]
	if err := awaitOffer(ctx, player, game.id); err != nil {
		return nil, err
	}
	fmt.Fprintf(d.Out, "A player with an empty folder sees them, and fetches %s (%d MB) over QUIC.\n", game.title, game.megabytes)
	began := time.Now()
	ticket, err := player.Submit(ctx, client.Request{ID: game.id, Action: client.Install})
	if err == nil {
		_, err = player.Wait(ctx, ticket.Ticket, nil)
	}
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(d.Out, "%s is installed after %.1f s, in %s\n", game.title, time.Since(began).Seconds(), filepath.Join(d.games("Player"), game.id, "local"))
	return player, nil
}

func (d *Demo) games(name string) string { return filepath.Join(d.dir, name, "games") }

func (d *Demo) start(ctx context.Context, name, peer string) (*client.Client, error) {
	// Flags, even empty ones, keep the user's LANSPREAD_* variables out of the demo.
	flags := pflag.NewFlagSet(name, pflag.ContinueOnError)
	config.AddFlags(flags)
	if err := flags.Parse([]string{
		"--name=" + name, "--games=" + d.games(name), "--peer=" + peer, "--listen=127.0.0.1:0", "--http=127.0.0.1:0",
		"--no-mdns", "--lane=quic", "--party=", "--catalog=", "--bus=",
	}); err != nil {
		return nil, err
	}
	node, err := host.Open(filepath.Join(d.dir, name), flags, d.Version, d.Logs)
	if err != nil {
		return nil, err
	}
	if !node.Settings.Chosen("log.level") {
		if err := node.Settings.Update(map[string]any{"log.level": "error"}); err != nil {
			return nil, err
		}
	}
	ready := make(chan struct{})
	d.nodes.Go(func() { d.end(node.RunAll(ctx, d.Services, func() { close(ready) })) })
	select {
	case <-ready:
		return client.Find(node.State)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func awaitOffer(ctx context.Context, player *client.Client, id string) error {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		games, err := player.Games(ctx, false)
		if err != nil {
			return err
		}
		for _, game := range games {
			if game.ID == id {
				return nil
			}
		}
	}
	return errors.New("the player never saw the seed; a firewall may block UDP on 127.0.0.1")
}
