package studio

import (
	"bytes"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/control"
)

func TestTakenPort(t *testing.T) {
	first, firstInstall := serveFake(t, "")
	s := must(settings(t, "").At(strings.TrimPrefix(first.URL(), "http://")))
	if _, err := Listen(s, nil, slog.Default()); err == nil || !strings.Contains(err.Error(), "--listen") {
		t.Fatalf("a chosen port that is taken gave %v", err)
	}

	s.Movable = true
	var log bytes.Buffer
	install := newFakeInstall(grid(t, 2, 2))
	second := must(Listen(s, install, slog.New(slog.NewTextHandler(&log, nil))))
	defer second.Close()
	port := second.URL()[strings.LastIndex(second.URL(), ":")+1:]
	if !strings.Contains(log.String(), "is taken, so the studio is on port "+port) {
		t.Errorf("logged %q for %s", &log, second.URL())
	}
	if _, err := must(Find(s, true)).Do(control.Action{Verb: control.Step}); err != nil || len(install.done()) != 1 {
		t.Errorf("the moved studio was not found: %v", err)
	}

	second.Close()
	if _, err := os.Stat(second.note); err == nil {
		t.Error("the note outlived the server")
	}
	_, err := must(Find(s, true)).Do(control.Action{Verb: control.Blackout})
	if err == nil || !strings.Contains(err.Error(), "runs another config") || len(firstInstall.done()) != 0 {
		t.Errorf("the other install did %v, and the error was %v", firstInstall.done(), err)
	}
}

func TestStaleNoteGivesWayToTheConfiguredAddress(t *testing.T) {
	stranger := httptest.NewServer(http.NotFoundHandler())
	defer stranger.Close()
	s := settings(t, "")
	server := serve(t, s, newFakeInstall(grid(t, 2, 2)))
	writeNote(s.Install, stranger.URL)
	s.Listen = strings.TrimPrefix(server.URL(), "http://")
	if status, err := must(Find(s, true)).Status(); err != nil || status.Playing != "rings" {
		t.Errorf("got %q, %v", status.Playing, err)
	}
}

func TestClientToken(t *testing.T) {
	server, _ := serveFake(t, withToken())
	anonymous := must(Dial(settings(t, ""), server.URL()))
	if _, err := anonymous.Status(); err == nil || !strings.Contains(err.Error(), "LUMEN_TOKEN") {
		t.Errorf("without a token: %v", err)
	}
	client := must(Dial(settings(t, withToken()), server.URL()+"/"))
	if playables, err := client.Playables(); err != nil || len(playables) != 3 {
		t.Errorf("got %v, %v", playables, err)
	}
	unknown := control.Action{Verb: control.Show, Name: "nosuch"}
	if _, err := client.Do(unknown); err == nil || err.Error() != `no show is named "nosuch"` {
		t.Errorf("a refusal came back as %v", err)
	}
}
