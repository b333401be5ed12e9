// Package watch tells when files have been saved, however an editor or a deployment does it: in place, by rename,
// by delete and create, through a symbolic link, or by replacing the whole folder.
package watch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	quiet        = 15 * time.Millisecond // one save is a burst of events, the first of them often a truncation
	longestBurst = time.Second
	pollInterval = 500 * time.Millisecond // for what sends no events, such as NFS and SMB
)

// A Watcher follows a set of files, which need not exist. Its methods may be called from any goroutine.
type Watcher struct {
	changed func()
	events  *fsnotify.Watcher // nil where the system has none to spare; polling then does it all
	stop    func()
	done    chan struct{}

	mu      sync.Mutex
	files   map[string]*file
	folders map[string]fs.FileInfo
}

type file struct {
	info    fs.FileInfo // nil while it is missing
	target  string      // the path with links resolved
	written bool        // an event says so, though a coarse modification time may not
}

// New returns a watcher of no files. It calls changed from its own goroutine, one call at a time.
func New(changed func()) *Watcher {
	events, _ := fsnotify.NewWatcher()
	return start(changed, events, pollInterval)
}

func start(changed func(), events *fsnotify.Watcher, interval time.Duration) *Watcher {
	stopped := make(chan struct{})
	w := &Watcher{
		changed: changed, events: events, stop: sync.OnceFunc(func() { close(stopped) }), done: make(chan struct{}),
		files: map[string]*file{}, folders: map[string]fs.FileInfo{},
	}
	go w.run(interval, stopped)
	return w
}

// Add starts to follow a file. Add it before reading it, and no change is missed.
func (w *Watcher) Add(path string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.add(path)
	w.followFolders()
}

// Set follows exactly these files.
func (w *Watcher) Set(paths ...string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	wanted := map[string]*file{}
	for _, path := range paths {
		path = w.add(path)
		wanted[path] = w.files[path]
	}
	w.files = wanted
	w.followFolders()
}

// Close stops the watcher, and waits for a call of changed to return.
func (w *Watcher) Close() {
	w.stop()
	<-w.done
}

func (w *Watcher) add(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if w.files[path] == nil {
		w.files[path] = look(path)
	}
	return path
}

func look(path string) *file {
	f := &file{target: path}
	f.info, _ = os.Stat(path)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		f.target = target
	}
	return f
}

func (f *file) differs(now *file) bool {
	if f.info == nil || now.info == nil {
		return (f.info == nil) != (now.info == nil)
	}
	return f.written || !os.SameFile(f.info, now.info) || f.info.Size() != now.info.Size() ||
		!f.info.ModTime().Equal(now.info.ModTime()) || f.info.Mode() != now.info.Mode()
}

// followFolders watches the folder of each file and of its link's target, and the folder above, where a folder's own
// replacement shows. A watch on a file itself would end with the first save by rename.
func (w *Watcher) followFolders() {
	if w.events == nil {
		return
	}
	wanted := map[string]fs.FileInfo{}
	for path, f := range w.files {
		folders := []string{filepath.Dir(path), filepath.Dir(f.target)}
		if runtime.GOOS == "linux" { // on macOS, watching a folder opens all that is in it
			folders = append(folders, filepath.Dir(folders[0]))
		}
		for _, folder := range folders {
			if folder, err := filepath.EvalSymlinks(folder); err == nil {
				wanted[folder], _ = os.Stat(folder)
			}
		}
	}
	// Failures are left to the poll, which tries again.
	for folder, info := range w.folders {
		if !os.SameFile(info, wanted[folder]) {
			_ = w.events.Remove(folder)
		}
	}
	watched := w.events.WatchList()
	for folder := range wanted {
		if !slices.Contains(watched, folder) {
			_ = w.events.Add(folder)
		}
	}
	w.folders = wanted
}

// names reports whether an event is about one of the files.
func (w *Watcher) names(event fsnotify.Event) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, f := range w.files {
		if event.Name == f.target {
			f.written = f.written || event.Has(fsnotify.Write)
			return true
		}
	}
	return false
}

// scan reports whether a file has changed, and if asked to, takes that as the new normal.
func (w *Watcher) scan(accept bool) (changed bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for path, before := range w.files {
		now := look(path)
		changed = changed || before.differs(now)
		if accept {
			w.files[path] = now
		}
	}
	w.followFolders()
	return changed
}

func (w *Watcher) run(interval time.Duration, stopped <-chan struct{}) {
	defer close(w.done)
	var events <-chan fsnotify.Event
	var failures <-chan error
	if w.events != nil {
		defer w.events.Close()
		events, failures = w.events.Events, w.events.Errors
	}
	poll := time.NewTicker(interval)
	defer poll.Stop()
	var settled, overdue <-chan time.Time
	for {
		touched, due := false, false
		select {
		case <-stopped:
			return
		case event := <-events:
			// Any new name may be a link or a folder on the way to a file, but a busy folder must not put off the look.
			touched = w.names(event) || settled == nil && !event.Has(fsnotify.Write)
		case err := <-failures:
			touched = errors.Is(err, fsnotify.ErrEventOverflow)
		case <-poll.C:
			touched = settled == nil && w.scan(false)
		case <-settled:
			due = true
		case <-overdue:
			due = true
		}
		if touched {
			settled = time.After(quiet)
			if overdue == nil {
				overdue = time.After(longestBurst)
			}
		}
		if due {
			settled, overdue = nil, nil
			if w.scan(true) {
				w.changed()
			}
		}
	}
}

// Stamp returns a text that changes when a file is saved. It is empty while the file is missing.
func Stamp(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%x.%x", info.ModTime().UnixNano(), info.Size())
}
