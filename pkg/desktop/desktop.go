// Package desktop shows things on the user's desktop.
package desktop

// Open shows an http URL in the browser, or an absolute folder in the file manager.
// It does not wait for that program to end.
func Open(target string) error { return open(target) }
