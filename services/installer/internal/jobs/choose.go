package jobs

import (
	"context"
	"fmt"
	"time"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/manifest"
	"github.com/lanspread/lanspread/pkg/pace"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

const (
	manifestTimeout = 30 * time.Second
	// Holders that give no manifest are asked for this long: briefly while the
	// player stands by, and past the time that a dead peer stays listed otherwise.
	promptPatience  = 3 * time.Second
	delayedPatience = time.Minute
)

// choose returns the manifest to download, or nil when what is here is as good.
// A game is never taken back to an older version. Only update fetches other
// content of the same version.
func (j *job) choose(ctx context.Context, f txn.Folder) (*txn.Pin, error) {
	have, err := j.game.NewestVersion(f)
	if err != nil {
		return nil, err
	}
	needed, err := needsSource(j.op.Action, j.game, f)
	if err != nil {
		return nil, err
	}
	wants := func(version string) bool {
		return version > have || version == have && (!f.Downloaded || j.op.Action == contract.Update)
	}
	remote, err := j.offered(ctx, needed, wants)
	if err != nil {
		return nil, err
	}
	if remote.Manifest != nil && wants(remote.Manifest.Version) {
		if same, err := j.isHere(ctx, f, remote.Manifest); same || err != nil {
			return nil, err
		}
		entry, _ := j.Catalog.Get(j.op.ID)
		return &txn.Pin{Pin: manifest.Pin{Title: entry.Title, Signatures: remote.Signatures, Manifest: *remote.Manifest}}, nil
	}
	if !f.Downloaded {
		return nil, bus.Errorf(contract.Refused, "the installed version of %s, %s, is newer than any on the LAN; uninstall it first to go back", j.op.ID, have)
	}
	if j.op.Action == contract.Download {
		j.game.Note("%s is downloaded already", j.op.ID)
	}
	return nil, nil
}

func (j *job) isHere(ctx context.Context, f txn.Folder, m *manifest.Manifest) (bool, error) {
	if version, err := j.game.Version(f); !f.Downloaded || version != m.Version || err != nil {
		return false, err
	}
	here, err := j.reference(ctx, f)
	return err == nil && here.Manifest.Hash() == m.Hash(), err
}

// offered gets the manifest of the best copy on the LAN, if its version is wanted.
// With no source, a request that has waited gives up its turn and waits on.
func (j *job) offered(ctx context.Context, needed bool, wants func(version string) bool) (contract.RemotePackage, error) {
	defer j.op.Waiting("")
	for answered := time.Now(); ; {
		sources, err := contract.FindSources.Call(ctx, j.Bus, contract.GameRef{ID: j.op.ID})
		listed := err == nil && len(sources.Holders) > 0
		if listed && !wants(sources.Holders[0].Version) || bus.CodeOf(err) == contract.NoSource && !needed {
			return contract.RemotePackage{}, nil
		}
		var remote contract.RemotePackage
		if listed {
			if remote, err = j.fetchManifest(ctx); remote.Manifest != nil {
				return remote, err
			}
		}
		patience := promptPatience
		if j.op.Delayed() {
			patience = delayedPatience
		}
		switch code := bus.CodeOf(err); {
		case err == nil:
			answered = time.Now()
			j.op.Waiting(fmt.Sprintf("%s is still preparing the game (%d%%)", remote.Source, percent(remote.Hashing)))
			err = pace.Pause(ctx, retryPause)
		case code == bus.Unavailable || code == contract.NoSource && !listed && j.op.Delayed():
			answered = time.Now()
			fallthrough
		case code == contract.NoSource && time.Since(answered) < patience:
			j.op.Yield()
			j.op.Waiting(err.Error())
			err = pace.Pause(ctx, 5*retryPause)
		}
		if err != nil {
			return remote, err
		}
	}
}

func (j *job) fetchManifest(ctx context.Context) (contract.RemotePackage, error) {
	if err := j.op.TakeTurn(ctx); err != nil {
		return contract.RemotePackage{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, manifestTimeout)
	defer cancel()
	return contract.FetchManifest.Call(ctx, j.Bus, contract.GameRef{ID: j.op.ID})
}

func percent(p contract.Progress) int64 { return 100 * p.Done / max(p.Total, 1) }
