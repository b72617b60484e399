package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// archive packs a system's folder in the format that the system opens by itself.
func (r *release) archive(s system) (name string, err error) {
	name, pack := r.name(s)+".tar.gz", packTar
	if s.os == "windows" {
		name, pack = r.name(s)+".zip", packZip
	}
	var packed bytes.Buffer
	if err := pack(&packed, os.DirFS(filepath.Dir(r.folder(s)))); err != nil {
		return "", err
	}
	return name, os.WriteFile(r.output(name), packed.Bytes(), 0o644)
}

func packZip(to io.Writer, files fs.FS) error {
	archive := zip.NewWriter(to)
	return errors.Join(archive.AddFS(files), archive.Close())
}

// packTar leaves out the builder's user and umask, which AddFS would record.
func packTar(to io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(to)
	archive := tar.NewWriter(compressed)
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, statErr := entry.Info()
		content, readErr := fs.ReadFile(files, name)
		if err := errors.Join(statErr, readErr); err != nil {
			return err
		}
		header := tar.Header{Name: name, Size: info.Size(), ModTime: info.ModTime(), Mode: 0o644}
		if path.Base(name) == "lanspread" {
			header.Mode = 0o755
		}
		if err := archive.WriteHeader(&header); err != nil {
			return err
		}
		_, err = archive.Write(content)
		return err
	})
	return errors.Join(err, archive.Close(), compressed.Close())
}
