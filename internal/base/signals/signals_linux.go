package signals

import (
	"os"
	"os/signal"
	"syscall"
)

// catch lasts for the life of the process: once Go has caught SIGTSTP, it cannot give it its default action back.
func catch() {
	stops, aborts := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(stops, syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU)
	// Go passes on the last five only if another process sent them.
	signal.Notify(aborts, syscall.SIGABRT, syscall.SIGQUIT,
		syscall.SIGSEGV, syscall.SIGBUS, syscall.SIGFPE, syscall.SIGILL, syscall.SIGTRAP)
	go func() {
		for {
			select {
			case <-stops:
				whileSuspended(func() { stop(stops) })
			case cause := <-aborts:
				whileSuspended(func() { abort(cause.(syscall.Signal)) })
			}
		}
	}()
}

// stop returns when the process has been continued.
func stop(stops <-chan os.Signal) {
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP) // a process may always signal itself
	<-continued
	select {
	case <-stops: // sent again while things were being put to rest
	default:
	}
}

// abort hands the signal back to Go, which prints the stacks and exits.
func abort(cause syscall.Signal) {
	signal.Reset(cause)
	_ = syscall.Kill(os.Getpid(), cause)
	select {}
}

// whileSuspended runs a function while everything is at rest.
func whileSuspended(do func()) {
	watched.Lock()
	defer watched.Unlock()
	resumes := make(chan func(), len(watched.all))
	for s := range watched.all {
		go func() { resumes <- s.Suspend() }() // one that is stuck must not hold up the others
	}
	for range watched.all {
		defer (<-resumes)()
	}
	do()
}
