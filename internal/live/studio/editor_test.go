package studio

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/live/draft"
	"github.com/lumen-lights/lumen/internal/live/player"
	"github.com/lumen-lights/lumen/internal/live/showfiles"
)

// The editor starts this program as its worker.
func init() {
	if slices.Equal(os.Args[1:], []string{draft.Command}) {
		if err := draft.Work(); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		os.Exit(0)
	}
}

const (
	redShow   = "function pixel(p, t)\n  return 1, 0, 0\nend\n"
	greenShow = "function pixel(p, t)\n  return 0, 1, 0\nend\n"
	// editedInstall has few frames, since a test's browser draws each one without a graphics card.
	editedInstall = "fps = 10\nstate = 'off'\ntransition = 'cut'\nlayout.grid = [4, 2]\nstudio.edit = true\n"
)

// A project is a real install that is playing, in a folder of its own.
type project struct {
	t      testing.TB
	dir    string
	player *player.Player
	server *Server
}

// startProject takes the text of the config, and then the path and text of each other file.
func startProject(t testing.TB, text string, files ...string) *project {
	t.Helper()
	p := &project{t: t, dir: t.TempDir()}
	for pair := range slices.Chunk(append(files, config.DefaultName, text), 2) {
		p.write(pair[0], pair[1])
	}
	p.play(must(config.Load(p.path(config.DefaultName))))
	return p
}

func (p *project) play(cfg *config.Config) {
	p.player = must(player.New(cfg, player.Options{Log: slog.New(slog.DiscardHandler)}))
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- p.player.Run(ctx) }()
	p.t.Cleanup(func() {
		stop()
		if err := cmp.Or(<-ended, p.player.Close()); err != nil {
			p.t.Error(err)
		}
	})
	p.server = serve(p.t, must(cfg.Studio.At("127.0.0.1:0")), p.player)
}

func (p *project) path(name string) string { return filepath.Join(p.dir, filepath.FromSlash(name)) }

func (p *project) write(name, text string) {
	p.t.Helper()
	err := cmp.Or(os.MkdirAll(filepath.Dir(p.path(name)), 0o777), os.WriteFile(p.path(name), []byte(text), 0o666))
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p *project) link(name, target string) {
	if err := os.Symlink(p.path(target), p.path(name)); err != nil {
		p.t.Skip(err)
	}
}

func (p *project) text(name string) string {
	data, _ := os.ReadFile(p.path(name))
	return string(data)
}

func (p *project) expect(request, body string, code int, part string) string {
	p.t.Helper()
	response, answer := fetch(p.t, p.server, request, body)
	if response.StatusCode != code || !strings.Contains(answer, part) {
		p.t.Fatalf("%s gave %d %.300s, want %d with %q", request, response.StatusCode, answer, code, part)
	}
	return answer
}

func (p *project) revision(name string) string {
	var file fileBody
	if err := json.Unmarshal([]byte(p.expect("GET "+filesPath+name, "", 200, "")), &file); err != nil {
		p.t.Fatal(err)
	}
	return file.Revision
}

func (p *project) lightsShow(rgb ...byte) {
	p.t.Helper()
	eventually(p.t, fmt.Sprintf("the lights to show %d", rgb), func() bool {
		picture, _ := p.player.Picture(nil)
		return slices.Equal(picture[:3], rgb)
	})
}

// A previewClient is what the page is to the preview.
type previewClient struct {
	t    testing.TB
	conn *websocket.Conn
	id   int64
}

func (p *project) openPreview(query string) (*previewClient, previewHello) {
	p.t.Helper()
	conn, _, err := websocket.Dial(p.t.Context(), p.server.URL()+"/api/editor/preview"+query, nil)
	var hello previewHello
	if err == nil {
		conn.SetReadLimit(-1)
		p.t.Cleanup(func() { _ = conn.CloseNow() })
		err = wsjson.Read(p.t.Context(), conn, &hello)
	}
	if err != nil {
		p.t.Fatal(err)
	}
	return &previewClient{t: p.t, conn: conn}, hello
}

func (c *previewClient) send(text string) {
	c.id++
	request := draft.Request{ID: c.id, Draft: &draft.Draft{File: "draft", Text: text}}
	if err := wsjson.Write(c.t.Context(), c.conn, request); err != nil {
		c.t.Fatal(err)
	}
}

func (c *previewClient) try(text string) (answer draft.Answer, rgb []byte) {
	c.send(text)
	for answer.ID != c.id {
		_, message, err := c.conn.Read(c.t.Context())
		if err != nil {
			c.t.Fatal(err)
		}
		end := 4 + binary.LittleEndian.Uint32(message)
		answer, rgb = draft.Answer{}, message[end:]
		if err := json.Unmarshal(message[4:end], &answer); err != nil {
			c.t.Fatal(err)
		}
	}
	return answer, rgb
}

func editorRequests() []string {
	return []string{
		"GET /api/editor", "GET /api/editor/builtins", "GET /api/editor/preview", "GET " + filesPath + "a",
		"PUT " + filesPath + "b", "DELETE " + filesPath + "a", "POST " + filesPath + "a/rename?to=c",
		"POST /api/editor/trash/a/restore",
	}
}

func TestEditingIsOffUntilTheConfigSaysSo(t *testing.T) {
	p := startProject(t, "state = 'off'", "shows/a.lua", redShow)
	for _, request := range editorRequests() {
		p.expect(request, greenShow, http.StatusForbidden, "edit = true")
	}
}

func TestEditingNeedsTheTokenAndTheOwnOrigin(t *testing.T) {
	const staff = "[staff]\ntoken = 'the lobby staff'\n[[staff.control]]\nlabel = 'A'\ndo = 'show a'"
	p := startProject(t, editedInstall+fmt.Sprintf("studio.token = %q\n", testToken)+staff, "shows/a.lua", redShow)
	token := "Authorization: Bearer " + testToken
	for _, request := range editorRequests() {
		p.expect(request, greenShow, http.StatusUnauthorized, "token")
		response, _ := fetch(t, p.server, request, greenShow, token, "Origin: http://example.org")
		if response.StatusCode != http.StatusForbidden {
			t.Errorf("%s from another site gave %d", request, response.StatusCode)
		}
		response, _ = fetch(t, p.server, request, greenShow, "Authorization: Bearer the lobby staff")
		if response.StatusCode != http.StatusForbidden {
			t.Errorf("%s with the staff's token gave %d", request, response.StatusCode)
		}
	}
	if entries := must(os.ReadDir(p.path("shows"))); len(entries) != 1 || p.text("shows/a.lua") != redShow {
		t.Errorf("the folder holds %v", entries)
	}
	if response, _ := fetch(t, p.server, "PUT "+filesPath+"b", greenShow, token); response.StatusCode != http.StatusOK {
		t.Errorf("with the token, a save gave %d", response.StatusCode)
	}
}

func TestASaveReachesTheLightsAndADraftDoesNot(t *testing.T) {
	p := startProject(t, "show = 'a'\n"+editedInstall+"[[zone]]\nname = 'door'\npixels = '7-8'\nshow = 'white'",
		"shows/a.lua", redShow)
	client, hello := p.openPreview("?zone=door")
	client.send("while true do end")
	if _, rgb := client.try(greenShow); hello.Layout.Pixels != 2 || !slices.Equal(rgb, []byte{0, 255, 0, 0, 255, 0}) {
		t.Errorf("the preview of %d pixels is %v", hello.Layout.Pixels, rgb)
	}
	p.lightsShow(255, 0, 0)
	old := p.revision("a")
	p.expect("PUT "+filesPath+"a?revision="+old, greenShow, http.StatusOK, "revision")
	p.lightsShow(0, 255, 0)
	p.expect("PUT "+filesPath+"a?revision="+old, redShow, http.StatusConflict, "changed on disk")
}

func TestTheEditorsRefusals(t *testing.T) {
	scene := "[[scene]]\nname = 'evening'\n[[scene.layer]]\nshow = 'b'\n"
	p := startProject(t, "show = 'a'\n"+editedInstall+scene,
		"shows/a.lua", "require 'lib'\n"+redShow, "shows/b.lua", redShow, "shows/lib.lua", "return {}")
	p.expect("DELETE "+filesPath+"a", "", http.StatusConflict, `"it is playing now","the config names it (`)
	p.expect("POST "+filesPath+"b/rename?to=c", "", http.StatusConflict, "lumen.toml:")
	p.expect("DELETE "+filesPath+"lib", "", http.StatusConflict, "a.lua requires it")
	p.expect("POST "+filesPath+"b/rename?to=c&force=true", "", http.StatusOK, `"c"`)
	p.expect("PUT "+filesPath+"evening", redShow, http.StatusUnprocessableEntity, "scene")
	p.expect("PUT "+filesPath+"..%2Fout", redShow, http.StatusBadRequest, "name")
	p.expect("DELETE "+filesPath+"silk", "", http.StatusNotFound, "no silk.lua")
	p.expect("PUT "+filesPath+"large", strings.Repeat(" ", showfiles.MaxSize), http.StatusOK, "")
	p.expect("PUT "+filesPath+"larger", strings.Repeat(" ", showfiles.MaxSize+1), 413, "256 KiB")
	for range maxPreviews {
		p.openPreview("")
	}
	conn, _, err := websocket.Dial(t.Context(), p.server.URL()+"/api/editor/preview", nil)
	if err == nil {
		_, _, err = conn.Read(t.Context())
	}
	if websocket.CloseStatus(err) != websocket.StatusTryAgainLater {
		t.Errorf("one preview too many gave %v", err)
	}
}

func TestASavedShowFollowsNoLinkOut(t *testing.T) {
	p := startProject(t, "show = 'a'\n"+editedInstall, "shows/a.lua", redShow, "private/colors.lua", "return 1")
	p.link("shows/lib", "private")
	text := "local green = require 'lib.colors'\nfunction pixel() return 0, green, 0 end"
	client, _ := p.openPreview("")
	if answer, _ := client.try(text); answer.Error == nil || !strings.Contains(answer.Error.Message, "link") {
		t.Errorf("the draft gave %+v", answer)
	}
	p.expect("PUT "+filesPath+"a?revision="+p.revision("a"), text, http.StatusOK, "")
	eventually(t, "the link to be refused", func() bool {
		problem := p.player.Status().Layers[0].Error
		return problem != nil && strings.Contains(problem.Message, "link")
	})
	p.lightsShow(255, 0, 0)
}

func TestTheBuiltInInstallKeepsItsLinksAndThenSavesNothing(t *testing.T) {
	p := &project{t: t, dir: t.TempDir()}
	t.Chdir(p.dir)
	p.write("private/colors.lua", "return 1")
	p.write("shows/silk.lua", "local green = require 'lib.colors'\nfunction pixel() return 0, green, 0 end")
	p.link("shows/lib", "private")
	p.play(must(config.Builtin(2)))
	p.lightsShow(0, 255, 0)
	p.expect("PUT "+filesPath+"a", redShow, http.StatusUnprocessableEntity, "lib is a link")
}

func TestInACloneTheBundledShowsStayAsTheyAre(t *testing.T) {
	p := &project{t: t, dir: t.TempDir()}
	p.write("shows/shows.go", string(must(os.ReadFile("../../../shows/shows.go"))))
	p.write("shows/silk.lua", redShow)
	t.Chdir(p.dir)
	p.play(must(config.Builtin(2)))
	p.lightsShow(255, 0, 0)
	if first := p.player.Playables()[0]; first.Name != "silk" || !first.Bundled {
		t.Errorf("the first show is %+v", first)
	}
	p.expect("DELETE "+filesPath+"silk", "", http.StatusNotFound, "")
	p.expect("PUT "+filesPath+"mine", greenShow, http.StatusOK, "")
	p.expect("POST /api/action", `{"action": "show", "name": "mine"}`, http.StatusOK, "")
	p.lightsShow(0, 255, 0)
	if entries := must(os.ReadDir("shows")); len(entries) != 2 || p.text("my-shows/mine.lua") != greenShow {
		t.Errorf("the bundled shows are %v", entries)
	}
}
