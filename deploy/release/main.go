// Release makes the files of a release: an archive for each system, a Debian
// package for each Linux one, and their checksums. `make dist` runs it from the
// root of the checkout.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

type release struct {
	version, out, nfpm string
	stage              string
	files              []string
}

type system struct{ os, arch string }

func main() {
	log.SetFlags(0)
	var r release
	flag.StringVar(&r.version, "version", "0.0.0", "the version, as in 1.2.0")
	flag.StringVar(&r.out, "out", "dist", "the folder for the results")
	flag.StringVar(&r.nfpm, "nfpm", "nfpm", "the nfpm program")
	flag.Parse()

	var systems []system
	for _, arg := range flag.Args() {
		goos, arch, _ := strings.Cut(arg, "/")
		systems = append(systems, system{goos, arch})
	}
	if len(systems) == 0 {
		log.Fatal("name the systems to build for, as in linux/amd64")
	}
	if err := r.make(systems); err != nil {
		log.Fatal(err)
	}
}

func (r *release) make(systems []system) (err error) {
	if r.out, err = filepath.Abs(r.out); err != nil {
		return err
	}
	if err := os.MkdirAll(r.out, 0o755); err != nil {
		return err
	}
	if r.stage, err = os.MkdirTemp("", "lanspread-release-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.stage)) }()

	var archives []string
	for _, s := range systems {
		if err := r.fill(s); err != nil {
			return err
		}
		archive, err := r.archive(s)
		if err != nil {
			return err
		}
		archives = append(archives, archive)
	}
	for _, s := range systems {
		if s.os == "linux" {
			if err := r.debian(s, archives); err != nil {
				return err
			}
		}
	}
	return r.writeChecksums()
}

func (r *release) name(s system) string {
	return fmt.Sprintf("lanspread_%s_%s_%s", r.version, s.os, s.arch)
}

// folder holds what a system's archive unpacks to.
func (r *release) folder(s system) string { return filepath.Join(r.stage, s.os+s.arch, r.name(s)) }

func (r *release) output(name string) string {
	log.Print(name)
	r.files = append(r.files, name)
	return filepath.Join(r.out, name)
}

func (r *release) fill(s system) error {
	folder := r.folder(s)
	build := s.goCommand("build", "-ldflags", "-s -w -X main.release="+r.version, "-o", folder+"/", "./cmd/lanspread")
	if _, err := run(build); err != nil {
		return err
	}
	notices, err := collectNotices(s)
	if err != nil {
		return err
	}
	manual := []string{"README.md", "docs"}
	if s.os == "linux" {
		manual = append(manual, "deploy/systemd", "deploy/sysctl.conf", "deploy/config.example.yaml")
	}
	return errors.Join(os.WriteFile(filepath.Join(folder, "NOTICES.txt"), notices, 0o644), copyInto(folder, ".", manual...))
}

// debian packs the archives too, because the guests' page hands them out.
func (r *release) debian(s system, archives []string) error {
	folder := r.folder(s)
	if err := errors.Join(copyInto(folder, ".", "deploy/debian"), copyInto(filepath.Join(folder, "clients"), r.out, archives...)); err != nil {
		return err
	}
	target := r.output(fmt.Sprintf("lanspread_%s_%s.deb", r.version, s.arch))
	nfpm := exec.Command(r.nfpm, "package", "--config", "deploy/debian/nfpm.yaml", "--target", target)
	nfpm.Dir = folder
	nfpm.Env = append(os.Environ(), "ARCH="+s.arch, "VERSION="+r.version)
	_, err := run(nfpm)
	return err
}

func (r *release) writeChecksums() error {
	var sums bytes.Buffer
	for _, name := range r.files {
		content, err := os.ReadFile(filepath.Join(r.out, name))
		if err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(content), name)
	}
	return os.WriteFile(r.output("SHA256SUMS"), sums.Bytes(), 0o644)
}
