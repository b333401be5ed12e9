package studio

import (
	"log/slog"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/coder/websocket"

	"github.com/lumen-lights/lumen/internal/control"
)

const (
	staffToken  = "only for the front desk"
	asStaff     = "Authorization: Bearer " + staffToken
	staffConfig = `
[staff]
token = "` + staffToken + `"
control = [
  { label = "Calm", do = "show rings" },
  { label = "Party", do = ["override fire 1h", "brightness 1"] },
  { label = "Speed", set = "param speed" },
  { label = "Message", set = "param message" },
  { label = "Gone", do = "show nosuch" },
]
`
)

// routesInSource finds every pattern that the package's code has, since a ServeMux cannot list them.
func routesInSource(t *testing.T) (patterns []string) {
	pattern := regexp.MustCompile(`"((?:GET|HEAD|POST|PUT|PATCH|DELETE) /[^"]*)"|\.Handle(?:Func)?\("(/[^"]*)"`)
	for _, name := range must(filepath.Glob("*.go")) {
		for _, match := range pattern.FindAllStringSubmatch(string(must(os.ReadFile(name))), -1) {
			if !strings.HasSuffix(name, "_test.go") {
				patterns = append(patterns, match[1]+match[2])
			}
		}
	}
	if !slices.Contains(patterns, "GET /api/ws") {
		t.Fatalf("the routes were not found: %q", patterns)
	}
	return patterns
}

func TestStaffReachesNoOtherRoute(t *testing.T) {
	server, install := serveFake(t, withToken()+"edit = true\n"+staffConfig)
	open := map[string]int{
		"GET /": 303, "GET /staff": 200, "GET /api/staff": 200, "POST /api/staff": 400,
		"GET /healthz": 200, "GET /assets/1": 404, "POST /login": 303, "POST /logout": 303,
	}
	login, _ := fetch(t, server, "POST /login", "token="+url.QueryEscape(staffToken),
		"Content-Type: application/x-www-form-urlencoded")
	cookie := "Cookie: " + login.Cookies()[0].Name + "=" + login.Cookies()[0].Value
	for _, pattern := range append(routesInSource(t), "GET /api/later") {
		path := strings.Replace(pattern[strings.Index(pattern, "/"):], "{$}", "", 1)
		path = regexp.MustCompile(`\{.*?\}`).ReplaceAllString(path, "1")
		for _, method := range []string{"GET", "POST", "PUT", "PATCH", "DELETE"} {
			want, isOpen := open[method+" "+path]
			if !isOpen {
				want = http.StatusForbidden
			}
			for _, header := range []string{asStaff, cookie} {
				response, body := fetch(t, server, method+" "+path, `{"action":"step"}`, header)
				if response.StatusCode != want {
					t.Errorf("%s %s: %d %.80s, want %d", method, path, response.StatusCode, body, want)
				}
			}
		}
	}
	opts := &websocket.DialOptions{HTTPHeader: http.Header{"Authorization": {"Bearer " + staffToken}}}
	if _, response, _ := websocket.Dial(t.Context(), server.URL()+"/api/ws", opts); response.StatusCode != 403 {
		t.Errorf("the WebSocket answers the staff with %d", response.StatusCode)
	}
	for _, request := range []string{"GET /staff", "GET /api/staff", "POST /api/staff"} {
		if response, _ := fetch(t, server, request, `{"control":"Calm"}`); response.StatusCode != 401 {
			t.Errorf("%s without a token: %d", request, response.StatusCode)
		}
	}
	if done := install.done(); len(done) > 0 {
		t.Errorf("the staff did %v", done)
	}
}

func TestStaffSeesAndDoesOnlyWhatTheConfigNames(t *testing.T) {
	server, install := serveFake(t, withToken()+staffConfig)
	const want = `{"title":"Lights","signed_in":true,"controls":[{"label":"Calm","button":true,"active":true},` +
		`{"label":"Party","button":true,"active":false},{"label":"Speed","button":false,"active":false,"value":` +
		`{"name":"","label":"Speed","kind":"number","value":"1","default":"1","min":0,"max":4,"step":0.5}},` +
		`{"label":"Message","button":false,"active":false},{"label":"Gone","button":true,"active":false}]}`
	if _, got := fetch(t, server, "GET /api/staff", "", asStaff); got != want {
		t.Errorf("the staff sees\n%s, want\n%s", got, want)
	}
	for _, test := range []struct {
		body string
		code int
	}{
		{`{"control": "Party", "value": "24h"}`, 200},
		{`{"control": "Speed", "value": "2"}`, 200},
		{`{"control": "Speed", "value": "2", "name": "mood"}`, 400},
		{`{"control": "mood", "value": "wild"}`, 404},
		{`{"control": "Gone"}`, 422},
	} {
		response, body := fetch(t, server, "POST /api/staff", test.body, asStaff)
		if response.StatusCode != test.code || strings.Contains(body, "nosuch") {
			t.Errorf("%s: %d %s, want %d", test.body, response.StatusCode, body, test.code)
		}
	}
	if got := install.done(); !slices.Equal(got, []control.Action{
		{Verb: control.Override, Name: "fire", Value: "1h"}, {Verb: control.Brightness, Value: "1"},
		{Verb: control.Param, Name: "speed", Value: "2"},
	}) {
		t.Errorf("the staff did %v", got)
	}
}

func TestAStaffTokenThatWouldOpenEverythingIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		staffConfig: "the studio has none",
		withToken() + strings.Replace(staffConfig, staffToken, testToken, 1): "is the studio's",
		withToken() + strings.Replace(staffConfig, staffToken, "1234", 1):    "easy to guess",
	} {
		_, err := Listen(settings(t, text), nil, slog.Default())
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}

func TestStaffControlsFollowTheirZone(t *testing.T) {
	server, install := serveReal(t, building+`staff.control = [
  { label = "a", set = "zone lobby brightness" }, { label = "b", set = "zone lobby opacity 2" },
  { label = "c", set = "input presence" }, { label = "d", set = "zone lobby blackout" },
]`)
	for label, value := range map[string]string{"a": "0.25", "b": "0.5", "c": "0.75", "d": "true"} {
		fetch(t, server, "POST /api/staff", `{"control": "`+label+`", "value": "`+value+`"}`)
		eventually(t, label+" to be "+value, func() bool {
			_, body := fetch(t, server, "GET /api/staff", "")
			return regexp.MustCompile(`"label":"` + label + `","kind":"\w+","value":"` + value + `"`).MatchString(body)
		})
	}
	if status := install.Status(); status.Brightness != 1 || status.Blackout {
		t.Errorf("the whole install is at %v, with blackout %v", status.Brightness, status.Blackout)
	}
}
