package studio

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"
)

type testSocket struct {
	*websocket.Conn
	t   *testing.T
	ctx context.Context
}

func dial(t *testing.T, s *Server, query string) testSocket {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	conn, _, err := websocket.Dial(ctx, s.URL()+"/api/ws"+query, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.CloseNow() })
	conn.SetReadLimit(-1)
	return testSocket{conn, t, ctx}
}

// next returns the next message. A binary one is an event of type "frame", with its bytes.
func (c testSocket) next() (e event, frame []byte) {
	c.t.Helper()
	kind, message, err := c.Read(c.ctx)
	if err == nil && kind == websocket.MessageBinary {
		return event{Type: "frame"}, message
	}
	if err == nil {
		err = json.Unmarshal(message, &e)
	}
	if err != nil {
		c.t.Fatal(err)
	}
	return e, nil
}

func (c testSocket) await(kind string) (event, []byte) {
	c.t.Helper()
	for {
		if e, frame := c.next(); e.Type == kind {
			return e, frame
		}
	}
}

// framesOver counts the frames that come before so many more statuses.
func (c testSocket) framesOver(statuses int) (frames int) {
	c.t.Helper()
	for statuses > 0 {
		switch e, _ := c.next(); e.Type {
		case "frame":
			frames++
		case "status":
			statuses--
		}
	}
	return frames
}

func (c testSocket) say(text string) {
	c.t.Helper()
	if err := c.Write(c.ctx, websocket.MessageText, []byte(text)); err != nil {
		c.t.Fatal(err)
	}
}

func TestSocketFollowsTheInstall(t *testing.T) {
	t.Parallel()
	install := newFakeInstall(grid(t, 3, 1).WithDark([]int32{1}))
	c := dial(t, serve(t, settings(t, ""), install), "")
	for _, want := range []string{"hello", "shows", "status", "layout"} {
		if e, _ := c.next(); e.Type != want {
			t.Fatalf("got %s, want %s", e.Type, want)
		}
	}
	_, frame := c.await("frame")
	if n := byte(binary.LittleEndian.Uint64(frame)); n == 0 || !slices.Equal(frame[8:], []byte{0, n, 7, 2, n, 7}) {
		t.Errorf("frame %v", frame)
	}

	install.change(func() { install.layout = grid(t, 5, 2) })
	for e := (event{}); e.Type != "layout"; {
		e, frame = c.next()
		if e.Type == "frame" && len(frame) != 8+2*3 {
			t.Fatal("a frame of the new layout came before the layout")
		}
	}
	if _, frame := c.await("frame"); len(frame) != 8+10*3 {
		t.Errorf("a frame of the new layout has %d bytes", len(frame))
	}
	install.change(func() { install.playables = nil })
	if e, _ := c.await("shows"); e.Shows == nil || len(e.Shows) != 0 {
		t.Errorf("shows %#v", e.Shows)
	}
}

func TestSocketTakesActions(t *testing.T) {
	t.Parallel()
	server, install := serveFake(t, "")
	c := dial(t, server, "?frames=pull")
	c.say(`{"action":`)
	c.say(`{"action":"step"}`)
	bad, _ := c.await("result")
	good, _ := c.await("result")
	if !strings.Contains(bad.Error, "not valid JSON") || good.Error != "" || len(install.done()) != 1 {
		t.Errorf("results %q and %q, actions %v", bad.Error, good.Error, install.done())
	}
	c.say(strings.Repeat(" ", maxBodySize+1))
	var err error
	for err == nil {
		_, _, err = c.Read(c.ctx)
	}
	if c.ctx.Err() != nil {
		t.Error("an oversized message left the socket open")
	}
}

func TestPulledFramesComeOnlyWhenAskedFor(t *testing.T) {
	t.Parallel()
	server, install := serveFake(t, "")
	c := dial(t, server, "?frames=pull")
	if n := c.framesOver(3); n != 0 || install.pictures.Load() != 0 {
		t.Fatalf("%d frames came unasked", n)
	}
	c.say("next")
	c.await("frame")
	if n := c.framesOver(3); n != 0 {
		t.Errorf("%d more frames came", n)
	}
}

func TestStillPictureIsSentOnce(t *testing.T) {
	t.Parallel()
	server, install := serveFake(t, "")
	install.change(func() { install.paint = func(int, int64) [3]byte { return [3]byte{} } })
	c := dial(t, server, "")
	c.await("frame")
	if n := c.framesOver(3); n != 0 {
		t.Errorf("sent %d more times", n)
	}
}

func TestStuckClientHoldsUpNobodyAndIsDropped(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for the write timeout")
	}
	t.Parallel()
	install := newFakeInstall(grid(t, 256, 256))
	server := serve(t, settings(t, ""), install)
	dial(t, server, "") // and never read
	reader := dial(t, server, "")
	reader.ctx = t.Context()
	for range 100 { // 20 MB, which is more than the kernel buffers
		reader.await("frame")
	}
	_ = reader.CloseNow()
	eventually(t, "the stuck client to be dropped", func() bool { return len(server.sockets) == 0 })
}

func TestClientsAreCappedAndCostNothingOnceGone(t *testing.T) {
	t.Parallel()
	server, install := serveFake(t, "")
	var clients []testSocket
	for range maxSockets {
		clients = append(clients, dial(t, server, "?frames=pull"))
	}
	if response, body := fetch(t, server, "GET /api/ws", ""); response.StatusCode != http.StatusServiceUnavailable {
		t.Errorf("one too many got %d %s", response.StatusCode, body)
	}
	for _, c := range clients {
		_ = c.CloseNow()
	}
	eventually(t, "the sockets to close", func() bool { return len(server.sockets) == 0 })
	before := install.calls.Load()
	time.Sleep(2 * statusInterval)
	if n := install.calls.Load() - before; n != 0 {
		t.Errorf("an idle server called the install %d times", n)
	}
}

func TestCloseDisconnectsSockets(t *testing.T) {
	server, _ := serveFake(t, "")
	dial(t, server, "").await("frame")
	server.Close()
	eventually(t, "the socket to close", func() bool { return len(server.sockets) == 0 })
}

func TestClientsShareOneSampleWithoutAllocating(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		install := newFakeInstall(grid(t, 40, 40))
		f := &feed{backend: install}
		v, buffer := f.view(), []byte(nil)
		allocations := testing.AllocsPerRun(59, func() { // and once to warm up
			for range 10 {
				buffer = f.frame(v, buffer)
			}
			time.Sleep(time.Second / 60)
		})
		if n := install.pictures.Load(); n != 60 || allocations != 0 {
			t.Errorf("ten clients took %d pictures in a second, with %v allocations each", n, allocations)
		}
	})
}
