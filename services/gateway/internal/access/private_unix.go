//go:build !windows

package access

// makePrivate has nothing to add to the mode that the file was made with.
func makePrivate(string) error { return nil }
