package daemon

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/files/atomicfile"
	"github.com/lumen-lights/lumen/internal/live/player"
)

// A site is a folder whose config is being played.
type site struct {
	t    *testing.T
	path string

	mu     sync.Mutex
	logged strings.Builder
}

func startSite(t *testing.T, files map[string]string) *site {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	s := &site{t: t, path: filepath.Join(t.TempDir(), "lumen.toml")}
	for name, text := range files {
		s.write(name, text)
	}
	var running sync.WaitGroup
	t.Cleanup(running.Wait)
	running.Go(func() {
		if err := s.run(t.Context()); err != nil {
			t.Error(err)
		}
	})
	s.await("playing", 1)
	return s
}

func (s *site) run(ctx context.Context) error {
	return RunFile(ctx, s.path, Options{Player: player.Options{Log: slog.New(slog.NewTextHandler(s, nil))}})
}

func (s *site) write(name, text string) {
	if name == "lumen.toml" {
		text = "fps = 5\noutput = [{ bus = 'null' }]\n" + text
	}
	if err := atomicfile.WriteBytes(filepath.Join(filepath.Dir(s.path), name), []byte(text)); err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) Write(line []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.logged.Write(line)
}

func (s *site) log() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.logged.String()
}

func (s *site) await(text string, times int) {
	s.t.Helper()
	end := time.Now().Add(30 * time.Second)
	for ; strings.Count(s.log(), text) < times; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(end) {
			s.t.Fatalf("%q was not logged %d times:\n%s", text, times, s.log())
		}
	}
}

// last returns the word that follows the last mention of a text in the log.
func (s *site) last(text string) string {
	log := s.log()
	return strings.Trim(strings.Fields(log[strings.LastIndex(log, text)+len(text):])[0], `"`)
}

func TestOnlyTheRemoteThatWasEditedRestarts(t *testing.T) {
	const text = "studio.listen = 'off'\n%s[osc]\nlisten = 0\nprefix = '%s'\n" +
		"[[button]]\npin = 'GPIO%d'\npress = 'resume'"
	s := startSite(t, map[string]string{"lumen.toml": fmt.Sprintf(text, "", "/a", 1017)})
	s.await("listening for OSC", 1)
	s.await("remote control is down", 1) // there is no such pin
	s.write("lumen.toml", fmt.Sprintf(text, "# a comment\n", "/a", 1017))
	s.await("reloaded", 1)
	s.write("lumen.toml", fmt.Sprintf(text, "", "/a", 1018))
	s.await("pin=GPIO1018", 1)
	if strings.Count(s.log(), "listening for OSC") != 1 || strings.Count(s.log(), "pin=GPIO1017") != 1 {
		t.Fatalf("a remote restarted for nothing:\n%s", s.log())
	}
	s.write("lumen.toml", fmt.Sprintf(text, "", "/b", 1018))
	s.await("listening for OSC", 2)
	conn, err := net.Dial("udp", s.last("address="))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	fmt.Fprint(conn, "/b/show/off\x00,\x00\x00\x00")
	s.await("playing off", 1)
}

func TestTheLightsNeverDependOnTheToken(t *testing.T) {
	const first, second = "the first token", "the second token"
	s := startSite(t, map[string]string{"lumen.toml": "[studio]\nlisten = 0\ntoken_file = 'token'"})
	wantCode := func(token string, want int) {
		t.Helper()
		request, _ := http.NewRequest(http.MethodGet, s.last("the studio is at ")+"/api/status", nil)
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		if response.StatusCode != want {
			t.Errorf("%s: %s", token, response.Status)
		}
	}
	s.await("the studio is off", 1)
	s.write("token", first)
	s.await("the studio is at", 1)
	wantCode(first, http.StatusOK)
	s.write("token", "short")
	s.await("the studio keeps its old settings", 1)
	wantCode(first, http.StatusOK)
	s.write("token", second)
	s.await("the studio is at", 2)
	wantCode(second, http.StatusOK)
	wantCode(first, http.StatusUnauthorized)
}

func TestASecondInstanceNamesTheFirst(t *testing.T) {
	s := startSite(t, map[string]string{"lumen.toml": "studio.listen = 'off'"})
	ended, stop := context.WithCancel(t.Context())
	stop()
	if err := s.run(ended); err == nil || !strings.Contains(err.Error(), fmt.Sprint("by process ", os.Getpid())) {
		t.Errorf("got %v", err)
	}
	t.Setenv("LUMEN_MACHINE", "another")
	if err := s.run(ended); err != nil {
		t.Errorf("as another machine: %v", err)
	}
}
