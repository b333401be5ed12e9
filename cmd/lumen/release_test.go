package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The folder holds an install that was made with the first release, and what that release answered. It stands for
// every user's files, so a test of it that fails is mended in the program, and never here.
const (
	releaseFolder   = "testdata/release"
	releaseChecksum = "f3ff7ffa9e8b50cf8d8faa71c0b7117751c15de2c05e5cfc1d10d877596c636d"
)

func TestTheReleasedInstallIsUntouched(t *testing.T) {
	folder := os.DirFS(releaseFolder)
	var names []string
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(names)
	list := sha256.New() // of what sha256sum prints
	for _, name := range names {
		fmt.Fprintf(list, "%x  %s\n", sha256.Sum256(readFile(t, releaseFolder, name)), name)
	}
	if got := fmt.Sprintf("%x", list.Sum(nil)); got != releaseChecksum {
		t.Errorf("%s has changed; restore it, and make the program read it as it was", releaseFolder)
	}
}

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// A releasedInstall is a copy of that install.
type releasedInstall struct {
	t   *testing.T
	dir string
}

func newReleasedInstall(t *testing.T) releasedInstall {
	r := releasedInstall{t, t.TempDir()}
	if err := os.CopyFS(r.dir, os.DirFS(releaseFolder+"/install")); err != nil {
		t.Fatal(err)
	}
	return r
}

// command runs the program that LUMEN_RELEASED names, if any, to show that these tests ask only what the release did.
func (r releasedInstall) command(words string) *exec.Cmd {
	cmd := exec.Command(cmp.Or(os.Getenv("LUMEN_RELEASED"), "lumen"), strings.Fields(words)...)
	cmd.Dir = r.dir
	cmd.Env = append(os.Environ(), "HOME="+r.dir, "XDG_CACHE_HOME=", "STATE_DIRECTORY=", "NOTIFY_SOCKET=",
		"LUMEN_TOKEN=", "GORACE=atexit_sleep_ms=0")
	return cmd
}

// lumen returns the standard output of a command that must succeed.
func (r releasedInstall) lumen(words string) []byte {
	r.t.Helper()
	var messages bytes.Buffer
	cmd := r.command(words)
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		r.t.Errorf("lumen %s: %v\n%s%s", words, err, out, &messages)
	}
	return out
}

func (r releasedInstall) answer(name string) []byte {
	return readFile(r.t, releaseFolder, "answers", name)
}

func (r releasedInstall) wantLines(got []byte, name string) {
	r.t.Helper()
	lines := slices.Collect(strings.Lines(string(got)))
	for line := range strings.Lines(string(r.answer(name))) {
		if !slices.Contains(lines, line) {
			r.t.Errorf("this line of %s is gone: %s", name, line)
		}
	}
}

// wantFields checks that JSON has each field of the release's answer, with the same type. It may have more.
func (r releasedInstall) wantFields(got []byte, name string) {
	r.t.Helper()
	fields := jsonFields(r.t, got)
	for _, field := range jsonFields(r.t, r.answer(name)) {
		if !slices.Contains(fields, field) {
			r.t.Errorf("this field of %s is gone: %s", name, field)
		}
	}
}

// jsonFields lists the paths and types in a document, such as ".layers[].show string".
func jsonFields(t *testing.T, data []byte) (fields []string) {
	t.Helper()
	var document any
	if err := json.Unmarshal(data, &document); err != nil {
		t.Fatalf("%v in %q", err, data)
	}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		fields = append(fields, fmt.Sprintf("%s %T", path, value))
		switch value := value.(type) {
		case map[string]any:
			for key, member := range value {
				walk(path+"."+key, member)
			}
		case []any:
			for _, item := range value {
				walk(path+"[]", item)
			}
		}
	}
	walk("", document)
	slices.Sort(fields)
	return slices.Compact(fields)
}

func TestTheReleasedInstallGivesTheSameFrames(t *testing.T) {
	t.Parallel()
	r := newReleasedInstall(t)
	for _, words := range []string{"test --junit report.xml", "test --interpret --tolerance 0 --delta-e 0"} {
		if out := r.lumen(words); !bytes.Contains(out, []byte("5 passed")) {
			t.Errorf("lumen %s printed\n%s", words, out)
		}
	}
	for words, name := range map[string]string{
		"render wash --frames 1 --from 2 --seed 3 --set mode=ramp --date 2026-12-24": "levels.csv",
		"schedule -c hardware.toml --from 2026-12-22 --days 4":                       "schedule.txt",
		"layout --format csv": "layout.csv",
	} {
		if got, want := r.lumen(words), r.answer(name); !bytes.Equal(got, want) {
			t.Errorf("lumen %s printed\n%s\nwant\n%s", words, got, want)
		}
	}
	r.wantLines(r.lumen("render library --frames 1 --format wire"), "wire.txt")
	r.wantFields(r.lumen("diagnose --output sign --json"), "diagnose.json")
}

func TestTheReleasedCommandsAndFlagsRemain(t *testing.T) {
	t.Parallel()
	r := newReleasedInstall(t)
	for _, words := range []string{
		"check", "check wash -c hardware.toml", "version", "completion bash", "shows", "shows wash",
		"shows --source rings", "schedule -c hardware.toml --at 2026-12-25T21:00", "calibrate --report -o report.png",
		"layout ledmap.json --width 3 --up y -o wiring.png", "diff golden/wash.golden golden/wash.golden",
		"render evening --frames 2 -o timeline.png", "render comet --frames 2 -o comet.gif",
		"render wash --frames 1 --format digest", "render wash --frames 1 --output sign -o pins.vcd",
		"init fresh --pixels 4",
	} {
		r.lumen(words)
	}
	help := map[string]string{}
	for line := range strings.Lines(string(r.answer("flags.txt"))) {
		command, flag, _ := strings.Cut(strings.TrimSpace(line), " ")
		if help[command] == "" {
			help[command] = string(r.lumen(command + " --help"))
		}
		if !strings.Contains(help[command], " "+flag+" ") {
			t.Errorf("lumen %s has lost %s", command, flag)
		}
	}
}
