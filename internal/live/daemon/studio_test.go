package daemon

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/live/player"
)

type logLines chan string

func (l logLines) Write(line []byte) (int, error) {
	l <- string(line)
	return len(line), nil
}

func TestTheLightsDoNotWaitForTheStudiosAddress(t *testing.T) {
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	squatter, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer squatter.Close()
	address := squatter.Addr().String()
	cfg, err := config.Parse("", fmt.Sprintf("studio.listen = %q\n[[output]]\nbus = 'null'", address))
	if err != nil {
		t.Fatal(err)
	}
	quiet := player.Options{Log: slog.New(slog.DiscardHandler)}
	if err := Run(t.Context(), cfg, Options{Player: quiet, Listen: address, For: time.Second}); err == nil {
		t.Error("an address from the command line was waited for")
	}

	logged, ended := make(logLines, 100), make(chan error, 1)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() {
		opts := player.Options{Log: slog.New(slog.NewTextHandler(logged, nil))}
		ended <- Run(ctx, cfg, Options{Player: opts, For: time.Minute})
	}()
	await := func(text string) {
		for line := ""; !strings.Contains(line, text); {
			select {
			case line = <-logged:
			case err := <-ended:
				t.Fatalf("the run ended before %q: %v", text, err)
			}
		}
	}
	await("retrying")
	squatter.Close()
	await("the studio is at http://" + address)
	stop()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
