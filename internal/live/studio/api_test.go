package studio

import (
	"image/color"
	"image/png"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
)

func TestReading(t *testing.T) {
	server, _ := serveFake(t, "")
	for _, test := range []struct {
		request string
		code    int
		want    string
	}{
		{"GET /", 200, "<title>lumen</title>"},
		{"GET /assets/main.js", 200, "import"},
		{"GET /assets/server.go", 404, ""},
		{"GET /api/status", 200, `"playing":"rings"`},
		{"GET /api/shows", 200, `"about":"Rings that drift."`},
		{"GET /api/layout", 200, `{"pixels":8,"lit":8,"shown":[1,2,3,4,5,6,7,8],"points":[-0.5,-0.16666667,0,`},
		{"GET /api/pixels/8", 200, `{"pixel":8,"codes":[{"output":"facade","channel":"r","level":1008,"dot":127}]}`},
		{"GET /api/pixels/9", 404, "the pixels are 1 to 8"},
		{"GET /api/pixels/0", 404, "the pixels are 1 to 8"},
		{"GET /api/pixels/one", 404, "the pixels are 1 to 8"},
		{"GET /api/shows/ringz/thumbnail", 404, `did you mean \"rings\"`},
		{"GET /api/shows/..%2Frings/thumbnail", 404, "no show is named"},
		{"GET /api/shows/broken/thumbnail", 422, "broken.lua:1"},
		{"GET /api/action", 405, ""},
		{"GET /api/ws?frames=all", 400, "push or pull"},
	} {
		response, body := fetch(t, server, test.request, "")
		if response.StatusCode != test.code || !strings.Contains(body, test.want) {
			t.Errorf("%s: %d %.200s\nwant %d with %s", test.request, response.StatusCode, body, test.code, test.want)
		}
	}
}

func TestActions(t *testing.T) {
	server, install := serveFake(t, "")
	for _, test := range []struct {
		body string
		code int
		want string
	}{
		{`{"action":"blackout","value":true}`, 200, `"blackout":true`},
		{"\ufeff" + `{"action":"Param","name":"speed","value":2.50,"layer":1}`, 200, ""},
		{`{"action":"show","name":"nosuch"}`, 422, "no show is named"},
		{`{"action":"show","name":"../secret.lua"}`, 400, "is a path"},
		{`{"action":"override","name":"c:\\a.lua","value":"1m"}`, 400, "is a path"},
		{`{"action":"brightness","value":7}`, 400, "from 0 to 1"},
		{`{"action":"brightness","value":[1]}`, 400, "value must be"},
		{`{"action":"blackout","valeu":"off"}`, 400, `unknown field \"valeu\"`},
		{`{"action":"shwo"}`, 400, `did you mean \"show\"`},
		{`{"action":"step","layer":-1}`, 400, "count from 1"},
		{`{"action":"step"} {"action":"step"}`, 400, "not valid JSON"},
		{`["step"]`, 400, "a JSON array is out of place"},
		{``, 400, "not valid JSON"},
		{`{"action":"show","name":"` + strings.Repeat("a", maxBodySize) + `"}`, 413, "at most 4096 bytes"},
	} {
		response, body := fetch(t, server, "POST /api/action", test.body)
		if response.StatusCode != test.code || !strings.Contains(body, test.want) {
			t.Errorf("%.60s: %d %.200s\nwant %d with %s", test.body, response.StatusCode, body, test.code, test.want)
		}
	}
	want := []control.Action{
		{Verb: control.Blackout, Value: "true"},
		{Verb: control.Param, Name: "speed", Value: "2.50", Layer: 1},
	}
	if got := install.done(); !slices.Equal(got, want) || install.dropped != 11 {
		t.Errorf("did %v and dropped %d, want %v and 11", got, install.dropped, want)
	}
}

func TestThumbnailIsKeptUntilTheShowChanges(t *testing.T) {
	server, install := serveFake(t, "")
	const request = "GET /api/shows/rings/thumbnail"
	fetch(t, server, request, "")
	_, body := fetch(t, server, request, "")
	film, err := png.Decode(strings.NewReader(body))
	if err != nil || film.Bounds().Dx() != 32 || film.Bounds().Dy() != 24*18 {
		t.Fatalf("got %v, %v", film, err)
	}
	// Half the light is 188 in sRGB.
	for y, want := range map[int]color.RGBA{0: {188, 0, 0, 255}, 1: {0, 0, 0, 255}, 23 * 18: {188, 255, 0, 255}} {
		if got := film.At(0, y); got != want {
			t.Errorf("row %d starts with %v, want %v", y, got, want)
		}
	}
	if n := install.previews.Load(); n != 1 {
		t.Errorf("rendered %d times for two requests", n)
	}
	install.change(func() { install.playables[0].Revision = "2" })
	eventually(t, "a new thumbnail", func() bool {
		fetch(t, server, request, "")
		return install.previews.Load() == 2
	})
}

func TestHealthFollowsFrames(t *testing.T) {
	server, install := serveFake(t, "")
	expect := func(when string, code int) {
		t.Helper()
		if response, body := fetch(t, server, "GET /healthz", ""); response.StatusCode != code {
			t.Errorf("%s: %d %s, want %d", when, response.StatusCode, body, code)
		}
	}
	expect("running", http.StatusOK)
	install.change(func() { install.stalled = true })
	expect("before the first frame", http.StatusServiceUnavailable)
	install.change(func() { install.status.LastFrame = time.Now().Add(-4 * time.Second) })
	expect("stalled", http.StatusServiceUnavailable)
}

func TestMetrics(t *testing.T) {
	server, install := serveFake(t, "")
	install.change(func() {
		install.status.Item = "a\"b\n\xff"
		install.status.Audio, install.status.AudioSource = &control.Audio{Level: 0.5}, &control.AudioSource{Losses: 2}
	})
	_, body := fetch(t, server, "GET /metrics", "")
	for _, line := range []string{
		"lumen_healthy 1",
		"# TYPE lumen_frames_late_total counter",
		"lumen_frames_late_total 3",
		"lumen_frames_rendered_total 1200",
		"lumen_frame_duration_seconds 0.0015",
		`lumen_playing_info{item="a\"b\n` + "\ufffd" + `",playing="rings",reason="schedule"} 1`,
		`lumen_layer_compiled{layer="1",show="rings"} 1`,
		`lumen_output_frames_skipped_total{output="facade"} 10`,
		`lumen_supply_asked_amperes{supply="psu"} 2.5`,
		`lumen_messages_dropped_total{source="osc"} 4`,
		"lumen_audio_up 0", "lumen_audio_losses_total 2", "lumen_audio_level_ratio 0.5",
		"# TYPE go_goroutines gauge",
	} {
		if !slices.Contains(strings.Split(body, "\n"), line) {
			t.Errorf("no line %s", line)
		}
	}
}
