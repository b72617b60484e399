package jobs

import (
	"context"
	"errors"

	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/services/installer/internal/diskio"
	"github.com/lanspread/lanspread/services/installer/internal/txn"
)

// download makes the package equal to pin's manifest. It leaves the job with the
// lock, and with the relay running for an install that follows.
func (j *job) download(ctx context.Context, pin *txn.Pin, thenInstall bool) (err error) {
	if err := j.op.TakeTurn(ctx); err != nil {
		return err
	}
	hash := pin.Manifest.Hash()
	j.op.Pin(hash)
	j.enter(contract.Downloading)
	j.announce(contract.DownloadBegin)
	defer func() { j.tell(orCause(ctx, err), contract.DownloadFinished, contract.DownloadFailed) }()

	if err := j.seizeForPackage(ctx); err != nil {
		return err
	}
	d, err := j.game.BeginDownload(ctx, pin, thenInstall)
	if err != nil {
		return err
	}
	j.letGo()
	j.op.Relay(hash)
	versionFile, err := j.fetch(ctx, d)
	if err == nil {
		err = j.commit(ctx, d, versionFile)
	}
	if err != nil {
		return errors.Join(err, j.abort(ctx))
	}
	return nil
}

// seizeForPackage is seize for a folder that may not exist, or may be no game's.
func (j *job) seizeForPackage(ctx context.Context) error {
	f, err := j.game.Look()
	if err != nil {
		return err
	}
	if err := j.game.CheckDownload(f); err != nil {
		return err
	}
	if err := j.game.MakeDir(); err != nil {
		return err
	}
	return j.seize(ctx)
}

func (j *job) commit(ctx context.Context, d *txn.Download, versionFile []byte) (err error) {
	// The commit replaces the scripts, which cmd.exe reads while it runs them.
	if err := j.excludeInTurn(ctx); err != nil {
		return err
	}
	if j.unlock, err = j.lock(ctx, j.game.Dir, contract.ReleaseRequest{ID: j.op.ID, KeepArchives: true}, lockPatience); err != nil {
		return err
	}
	if err := d.Commit(ctx, versionFile); err != nil {
		return err
	}
	j.vouchFor(d.Pin)
	return nil
}

// vouchFor spares library the hashing of a package that was just committed.
func (j *job) vouchFor(pin *txn.Pin) {
	verified := contract.Package{Dir: j.game.Dir, Manifest: &pin.Manifest, Signatures: pin.Signatures}
	for _, file := range pin.Manifest.Files {
		// A file with no stamp is one that library hashes for itself.
		stamp := contract.Stamp{Size: -1}
		if info, err := j.fsys.Lstat(diskio.Join(j.game.Dir, file.Path)); err == nil {
			stamp = contract.Stamp{Size: info.Size(), ModTime: info.ModTime().UnixNano()}
		}
		verified.Stamps = append(verified.Stamps, stamp)
	}
	j.verified = &verified
}

func (j *job) abort(ctx context.Context) error {
	j.op.Relay("")
	j.letGo()
	ctx, cancel := j.cleanUp(ctx, lockPatience)
	defer cancel()
	if err := j.seize(ctx); err != nil {
		return err
	}
	return j.game.AbortDownload()
}
