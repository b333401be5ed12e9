// Package signals runs clean-up before a signal suspends the process or makes it abort. It leaves alone the signals
// that ask for an orderly end, such as SIGTERM.
package signals

import "sync"

// A Suspender can be put to rest. Suspend must return soon, whatever happens.
type Suspender interface {
	Suspend() (resume func())
}

// watched is shared by the whole process, as signals are.
var watched struct {
	sync.Mutex
	all map[Suspender]bool
}

// Watch has s suspended on Ctrl-Z until the process continues, and for good on SIGABRT or SIGQUIT.
func Watch(s Suspender) {
	watched.Lock()
	defer watched.Unlock()
	if watched.all == nil {
		watched.all = map[Suspender]bool{}
		catch()
	}
	watched.all[s] = true
}

// Forget undoes Watch.
func Forget(s Suspender) {
	watched.Lock()
	defer watched.Unlock()
	delete(watched.all, s)
}
