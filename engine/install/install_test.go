package install_test

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/engine/install"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

// realEnvironment leads the go command to its caches.
var realEnvironment = os.Environ()

// TestMain keeps what a player leaves in the user's cache out of the real one.
func TestMain(m *testing.M) {
	home, err := os.MkdirTemp("", "home")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(home)
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData"} {
		_ = os.Setenv(name, home)
	}
	m.Run()
}

func open(t *testing.T, config string) *install.Install {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"lumen.toml": "fps = 10\nlayout.strip = 1\ncolor.gamma = 1\nstudio.listen = 'off'\n" + config,
		"blue.lua":   "params = { blue = 0 } function pixel(p, t) return 0, 0, params.blue end",
		"fails.lua":  "function pixel(p, t) assert(t < 0.15, 'too late') return 0, 0, 0 end",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	lights, err := install.Open(filepath.Join(dir, "lumen.toml"))
	if err != nil {
		t.Fatal(err)
	}
	return lights
}

func TestFramesMayBeKept(t *testing.T) {
	lights := open(t, "[[output]]\nname = 'a'\ntype = 'ddp'\nrefresh = 20\n[[output]]\nname = 'b'\ntype = 'opc'")
	var frames []install.Frame
	opts := install.RenderOpts{Frames: 1000, From: 4 * time.Second}
	for frame, err := range lights.Render(install.Choice{Go: sunrise{}}, opts) {
		if err != nil {
			t.Fatal(err)
		}
		frames = append(frames, frame)
		if len(frames) == 3 {
			break
		}
	}
	var got []string
	for _, update := range frames[0].Updates {
		wire := update.Wire[0].Bytes
		codes, pixel := update.Codes, wire[len(wire)-3:]
		got = append(got, fmt.Sprintf("%s%d %d %d", update.Output, codes.Sub, codes.Levels, pixel))
	}
	want := []string{"a0 [102 51 0] [102 51 0]", "b0 [102 51 0] [102 51 0]", "a1 [102 51 0] [102 51 0]"}
	if first := frames[0]; !slices.Equal(got, want) || first.Number != 40 || first.Light.R[0] > 0.401 {
		t.Errorf("frame %d has the red %v and the updates %q", first.Number, first.Light.R[0], got)
	}
}

func TestAnErrorComesLast(t *testing.T) {
	lights := open(t, "")
	for _, c := range []struct {
		show         install.Choice
		asked, drawn int
		want         string
	}{
		{install.Choice{Name: "fails.lua"}, 5, 2, "fails.lua:1: too late"},
		{install.Choice{Name: "ringz"}, 5, 0, `did you mean "rings"`},
		{install.Choice{Name: "blue", Params: map[string]string{"red": "1"}}, 5, 0, `"red"`},
		{install.Choice{Name: "blue", Go: sunrise{}}, 5, 0, "not both"},
		{install.Choice{}, 0, 0, "Frames must be 1 or more"},
	} {
		var errs []error
		for _, err := range lights.Render(c.show, install.RenderOpts{Frames: c.asked}) {
			errs = append(errs, err)
		}
		if len(errs) != c.drawn+1 || !strings.Contains(fmt.Sprint(errs[c.drawn]), c.want) {
			t.Errorf("%+v yields %v, want %d frames and then %q", c.show, errs, c.drawn, c.want)
		}
	}
}

func TestPlayDrivesTheOutputsAndBlanksThem(t *testing.T) {
	const ddpHeader = 10
	for name, show := range map[string]install.Choice{
		"Go":  {Go: sunrise{}},
		"Lua": {Name: "blue", Params: map[string]string{"blue": "1"}},
	} {
		t.Run(name, func(t *testing.T) {
			controller, err := net.ListenPacket("udp", "127.0.0.1:0")
			if err != nil {
				t.Fatal(err)
			}
			defer controller.Close()
			_ = controller.SetDeadline(time.Now().Add(time.Minute))
			await := func(dark bool) {
				for packet := make([]byte, ddpHeader+3); ; {
					if _, _, err := controller.ReadFrom(packet); err != nil {
						t.Fatalf("waiting for dark to be %v: %v", dark, err)
					}
					if bytes.Equal(packet[ddpHeader:], []byte{0, 0, 0}) == dark {
						return
					}
				}
			}
			output := fmt.Sprintf("[[output]]\ntype = 'ddp'\naddress = '%s'", controller.LocalAddr())
			lights := open(t, "show = 'off'\n"+output)
			ctx, stop := context.WithCancel(t.Context())
			ended := make(chan error, 1)
			go func() { ended <- lights.Play(ctx, show, install.PlayOpts{Log: slog.New(slog.DiscardHandler)}) }()
			await(false)
			stop()
			if err := <-ended; err != nil {
				t.Fatal(err)
			}
			await(true)
		})
	}
}

func TestTheManualsProgramCompiles(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the compiler")
	}
	page, err := os.ReadFile("../../docs/go.md")
	if err != nil {
		t.Fatal(err)
	}
	_, program, _ := strings.Cut(string(page), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	path := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(path, []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	// Listing a package's export data compiles it, and spares the linker.
	compile := exec.Command(needs.Program(t, "go"), "list", "-export", path)
	compile.Env = realEnvironment
	if log, err := compile.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, log)
	}
}
