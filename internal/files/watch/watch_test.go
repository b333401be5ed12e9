package watch

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fsnotify/fsnotify"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, []byte(text), 0o644))
}

func relink(t *testing.T, target, link string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(link), 0o755))
	must(t, os.Symlink(target, link+".new"))
	must(t, os.Rename(link+".new", link))
}

// Each way of saving is seen again and again: on Linux, by events alone.
func TestWaysOfSaving(t *testing.T) {
	interval := pollInterval
	if runtime.GOOS == "linux" {
		interval = time.Hour
	}
	for name, save := range map[string]func(t *testing.T, root, path, text string){
		"in place": func(t *testing.T, _, path, text string) { write(t, path, text) },
		"with the same size and time": func(t *testing.T, _, path, text string) {
			write(t, path, text)
			must(t, os.Chtimes(path, time.Time{}, time.Unix(1e9, 0)))
		},
		"by rename": func(t *testing.T, _, path, text string) {
			write(t, path+"~", text)
			must(t, os.Rename(path+"~", path))
		},
		"by delete and create": func(t *testing.T, _, path, text string) {
			must(t, os.RemoveAll(path))
			time.Sleep(2 * quiet)
			write(t, path, text)
		},
		"by deleting the folder": func(t *testing.T, _, path, text string) {
			must(t, os.RemoveAll(filepath.Dir(path)))
			time.Sleep(2 * quiet)
			write(t, path, text)
		},
		"by swapping the folder": func(t *testing.T, root, path, text string) {
			write(t, filepath.Join(root, "next", "show.lua"), text)
			_ = os.Rename(filepath.Dir(path), filepath.Join(root, "before "+text))
			must(t, os.Rename(filepath.Join(root, "next"), filepath.Dir(path)))
		},
		"through a link": func(t *testing.T, root, path, text string) {
			write(t, filepath.Join(root, "far", "away", "real.lua"), text)
			if _, err := os.Lstat(path); err != nil {
				relink(t, filepath.Join(root, "far", "away", "real.lua"), path)
			}
		},
		"by pointing a link at a new release": func(t *testing.T, root, path, text string) {
			write(t, filepath.Join(root, "releases", text, "show.lua"), text)
			relink(t, filepath.Join(root, "releases", text), filepath.Dir(path))
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			root := t.TempDir()
			path := filepath.Join(root, "shows", "show.lua")
			save(t, root, path, "v0")
			events, err := fsnotify.NewWatcher()
			must(t, err)
			seen := make(chan string, 100)
			w := start(func() {
				text, _ := os.ReadFile(path)
				seen <- string(text)
			}, events, interval)
			defer w.Close()
			w.Add(path)
			for n := 1; n <= 4; n++ {
				want := fmt.Sprint("v", n)
				save(t, root, path, want)
				for got, timeout := "", time.After(30*time.Second); got != want; {
					select {
					case got = <-seen:
					case <-timeout:
						t.Fatalf("save %d was not noticed", n)
					}
				}
			}
		})
	}
}

func TestPollingWithoutEvents(t *testing.T) {
	folder := t.TempDir()
	a, b := filepath.Join(folder, "a"), filepath.Join(folder, "b")
	synctest.Test(t, func(t *testing.T) {
		calls := make(chan struct{}, 100)
		w := start(func() { calls <- struct{}{} }, nil, pollInterval)
		defer w.Close()
		expect := func(want int, after string) {
			t.Helper()
			time.Sleep(3*pollInterval + pollInterval/2)
			synctest.Wait()
			if len(calls) != want {
				t.Errorf("%d calls after %s, want %d", len(calls), after, want)
			}
			for len(calls) > 0 {
				<-calls
			}
		}
		w.Set(a)
		write(t, b, "1")
		expect(0, "another file was saved")
		write(t, a, "1")
		w.Set(a, b)
		expect(1, "the file appeared")
		w.Set(b)
		write(t, a, "22")
		expect(0, "a dropped file was saved")
		must(t, os.Remove(b))
		expect(1, "the file was removed")
	})
}
