//go:build !unix

package atomicfile

// lock has nothing to do, since Windows refuses to remove a file that is open.
func lock(string, bool) (release func(), locked bool) { return func() {}, true }
