// Package lastgood keeps a private copy of the config, the sheets and the shows that last played, beside the saved
// state. So a broken edit, which a running lumen survives, does not keep it dark after a restart either. Only live
// play reads the copy, and no state of it or of the disk is fatal.
package lastgood

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/files/atomicfile"
)

const (
	version   = 1
	indexName = "index.json"
	// A file larger than this, such as a video clip, is linked to and not copied.
	maxCopySize = 64 << 20
	closeWithin = 3 * time.Second
)

// An index is the content of index.json. Each copy is a folder beside it, named after its content.
type index struct {
	Version int                   `json:"version"`
	Config  *configCopy           `json:"config,omitempty"`
	Shows   map[string][]showCopy `json:"shows"` // by the config's word for the show, newest first
}

// A Store is the folder of copies. A nil one keeps nothing and has nothing. Its methods may be called from any
// goroutine, and those that write return at once and do the work on a goroutine of the store's.
type Store struct {
	dir string
	log *slog.Logger

	mu      sync.Mutex
	index   index // replaced whole, never changed
	waiting []func(*index) error
	working chan struct{} // closed when nothing is waiting any more; nil while idle
	failing bool
}

// Dir returns the folder that belongs to a state file.
func Dir(stateFile string) string {
	return strings.TrimSuffix(stateFile, filepath.Ext(stateFile)) + ".last-good"
}

// Open returns the store beside a state file, or nil if there is no such file or the store must be left alone.
func Open(stateFile string, log *slog.Logger) *Store {
	if stateFile == "" {
		return nil
	}
	s := &Store{dir: Dir(stateFile), log: log}
	var err error
	s.index, err = readIndex(s.dir)
	if errors.Is(err, errNewer) {
		log.Warn(err.Error())
		return nil
	}
	if err != nil {
		log.Warn("starting a new last good copy", "cause", err)
	}
	return s
}

var errNewer = errors.New("is from a newer lumen, so it is left alone and no last good copy is kept")

func readIndex(dir string) (index, error) {
	var found index
	path := filepath.Join(dir, indexName)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return index{}, nil
	}
	if err == nil {
		err = json.Unmarshal(data, &found)
	}
	if found.Version > version {
		return index{}, fmt.Errorf("%s %w", path, errNewer)
	}
	if err != nil {
		return index{}, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return found, nil
}

func (s *Store) current() index {
	if s == nil {
		return index{}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.index
}

// later queues a change of the index, which may first write the folder that it is to name.
func (s *Store) later(change func(*index) error) {
	const maxWaiting = 1000 // a disk that hangs must not fill the memory
	if s == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.waiting) < maxWaiting {
		s.waiting = append(s.waiting, change)
	}
	if s.working == nil {
		s.working = make(chan struct{})
		go s.work()
	}
}

func (s *Store) work() {
	for change := s.take(); change != nil; change = s.take() {
		err := s.apply(change)
		if err != nil && !s.failing {
			s.log.Warn("the last good copy is not being kept; the lights go on", "cause", err)
		}
		s.failing = err != nil
	}
}

func (s *Store) take() (change func(*index) error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.waiting) == 0 {
		close(s.working)
		s.working = nil
		return nil
	}
	change, s.waiting = s.waiting[0], s.waiting[1:]
	return change
}

// apply writes the index after the folders that it names, and removes others after that. A power cut at any point
// leaves an index whose folders are whole.
func (s *Store) apply(change func(*index) error) error {
	before := s.current()
	after := index{Version: version, Config: before.Config, Shows: map[string][]showCopy{}}
	maps.Copy(after.Shows, before.Shows)
	if err := change(&after); err != nil {
		return err
	}
	old, _ := json.MarshalIndent(before, "", "  ") // plain data
	data, _ := json.MarshalIndent(after, "", "  ")
	if string(data) == string(old) {
		return nil
	}
	if err := s.makeDir(); err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(filepath.Join(s.dir, indexName), append(data, '\n')); err != nil {
		return err
	}
	s.mu.Lock()
	s.index = after
	s.mu.Unlock()
	s.removeUnnamed(after)
	return nil
}

// makeDir makes the folder private, since a config may hold a token, and keeps it out of git.
func (s *Store) makeDir() error {
	if err := os.Mkdir(s.dir, 0o700); errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(s.dir, ".gitignore"), []byte("*\n"))
}

func (s *Store) removeUnnamed(now index) {
	named := map[string]bool{}
	if now.Config != nil {
		named[now.Config.Folder] = true
	}
	for _, copies := range now.Shows {
		for _, show := range copies {
			named[show.Folder] = true
		}
	}
	entries, _ := os.ReadDir(s.dir) // what stays is removed the next time
	for _, entry := range entries {
		if entry.IsDir() && !named[entry.Name()] {
			_ = os.RemoveAll(filepath.Join(s.dir, entry.Name()))
		}
	}
}

// A content is a file's data, or else the path of one that is too large to copy.
type content struct {
	data []byte
	link string
}

// readContent reports false for a file that is not there, which a show or a config may well have asked for.
func readContent(path string) (content, bool, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && !info.Mode().IsRegular():
		return content{}, false, nil
	case err != nil:
		return content{}, false, err
	case info.Size() > maxCopySize:
		link, err := filepath.Abs(path)
		return content{link: link}, true, err
	}
	data, err := os.ReadFile(path)
	return content{data: data}, true, err
}

// writeFolder stores files by their names with slashes, and returns the folder's name. It writes only what is not
// there already, to spare an SD card.
func (s *Store) writeFolder(files map[string]content) (string, error) {
	names, sum := slices.Sorted(maps.Keys(files)), sha256.New()
	for _, name := range names {
		fmt.Fprintf(sum, "%q %q %x\n", name, files[name].link, sha256.Sum256(files[name].data))
	}
	folder := hex.EncodeToString(sum.Sum(nil)[:8])
	if err := s.makeDir(); err != nil {
		return "", err
	}
	for _, name := range names {
		if err := files[name].writeTo(filepath.Join(s.dir, folder, filepath.FromSlash(name))); err != nil {
			return "", err
		}
	}
	return folder, nil
}

func (c content) writeTo(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	if c.link != "" {
		_ = os.Symlink(c.link, path) // it is there already, or this disk has no links; then the copy lacks the file
		return nil
	}
	if there, err := os.ReadFile(path); err == nil && string(there) == string(c.data) {
		return nil
	}
	return atomicfile.WriteBytes(path, c.data)
}

// Wait returns once all that has been asked for is on the disk, but does not wait long for a stuck one.
func (s *Store) Wait() {
	if s == nil {
		return
	}
	s.mu.Lock()
	working := s.working
	s.mu.Unlock()
	if working != nil {
		select {
		case <-working:
		case <-time.After(closeWithin):
		}
	}
}
