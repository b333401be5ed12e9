package studio

import (
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
)

func TestHostAndOrigin(t *testing.T) {
	server, install := serveFake(t, `studio.hosts = ["Lights.example.org"]`)
	served := 0
	for _, test := range []struct {
		headers []string
		code    int
	}{
		{nil, 200},
		{[]string{"Host: LOCALHOST:8000"}, 200},
		{[]string{"Host: [::1]:8000"}, 200},
		{[]string{"Host: lights.example.org"}, 200},
		{[]string{"Origin: " + server.URL()}, 200},
		{[]string{"Origin: https://lights.example.org"}, 200},
		{[]string{"Host: other.example"}, 403},
		{[]string{"Host: localhost.other.example"}, 403},
		{[]string{"Host: 192.0.2.1"}, 403},
		{[]string{"Host: other.example", "Origin: http://other.example"}, 403},
		{[]string{"Origin: http://other.example"}, 403},
		{[]string{"Origin: http://127.0.0.1:1"}, 403},
		{[]string{"Origin: https://lights.example.org:8443"}, 403},
		{[]string{"Origin: null"}, 403},
		{[]string{"Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: image"}, 403},
	} {
		response, body := fetch(t, server, "POST /api/action", `{"action":"step"}`, test.headers...)
		if response.StatusCode != test.code {
			t.Errorf("%q: %d %.100s, want %d", test.headers, response.StatusCode, body, test.code)
		}
		if test.code == 200 {
			served++
		}
	}
	if got := len(install.done()); got != served {
		t.Errorf("%d actions were done, want %d", got, served)
	}
	if response, _ := fetch(t, server, "GET /api/ws", "", "Origin: http://other.example"); response.StatusCode != 403 {
		t.Errorf("a WebSocket from another site got %d", response.StatusCode)
	}
	response, _ := fetch(t, server, "GET /", "", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document")
	policy := response.Header.Get("Content-Security-Policy")
	if response.StatusCode != 200 || !strings.HasPrefix(policy, "default-src 'none'") {
		t.Errorf("a followed link got %d with %v", response.StatusCode, response.Header)
	}
}

func TestToken(t *testing.T) {
	server, install := serveFake(t, withToken())
	for _, request := range []string{
		"GET /", "GET /metrics", "GET /api/status", "GET /api/shows", "GET /api/shows/rings/thumbnail",
		"GET /api/layout", "GET /api/pixels/1", "GET /api/ws", "POST /api/action",
	} {
		for _, header := range []string{
			"Accept: */*",
			"Authorization: Bearer ",
			"Authorization: Bearer " + testToken + "x",
			"Cookie: " + server.gate.cookieName() + "=",
		} {
			if response, _ := fetch(t, server, request, `{"action":"step"}`, header); response.StatusCode != 401 {
				t.Errorf("%s with %q: %d, want 401", request, header, response.StatusCode)
			}
		}
	}
	if n := install.calls.Load(); n != 0 {
		t.Errorf("the install was called %d times without a token", n)
	}
	if response, _ := fetch(t, server, "GET /healthz", ""); response.StatusCode != 200 {
		t.Errorf("/healthz: %d", response.StatusCode)
	}
	bearer := "Authorization: bearer " + testToken
	if response, _ := fetch(t, server, "GET /metrics", "", bearer); response.StatusCode != 200 {
		t.Errorf("with the token: %d", response.StatusCode)
	}
}

func TestLoginCookieDoesNotHoldTheToken(t *testing.T) {
	server, _ := serveFake(t, withToken())
	const form = "Content-Type: application/x-www-form-urlencoded"
	if response, _ := fetch(t, server, "POST /login", "token=wrong", form); len(response.Cookies()) != 0 {
		t.Error("a wrong token got a cookie")
	}
	response, _ := fetch(t, server, "POST /login", "token="+url.QueryEscape(testToken), form)
	cookie := response.Cookies()[0]
	if !cookie.HttpOnly || strings.Contains(cookie.Value, "horse") {
		t.Errorf("cookie %v", cookie)
	}
	withCookie := "Cookie: " + cookie.Name + "=" + cookie.Value
	if response, _ := fetch(t, server, "GET /api/status", "", withCookie); response.StatusCode != 200 {
		t.Errorf("with the cookie: %d", response.StatusCode)
	}
}

func TestTokenIsDemandedBeyondLoopback(t *testing.T) {
	for _, test := range []struct{ config, listen, want string }{
		{"", "0.0.0.0:0", "needs a token"},
		{"", ":0", "needs a token"},
		{`studio.token = "hunter2"`, "127.0.0.1:0", "easy to guess"},
		{`studio.token_file = "absent"`, "127.0.0.1:0", "absent"},
	} {
		_, err := Listen(must(settings(t, test.config).At(test.listen)), nil, slog.Default())
		if err == nil || !strings.Contains(err.Error(), test.want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q on %s: %v, want %s", test.config, test.listen, err, test.want)
		}
	}
}

func TestHostsBeyondLoopback(t *testing.T) {
	g := newGate(must(settings(t, "").At(":0")), config.StudioSecrets{Token: testToken}, false)
	machine := strings.ToLower(must(os.Hostname()))
	for name, want := range map[string]bool{
		"192.0.2.1": true, machine: true, machine + ".local": true, "other.example": false, "": false,
	} {
		if g.knowsHost(name) != want {
			t.Errorf("knowsHost(%q) is not %v", name, want)
		}
	}
}

func TestTokenSources(t *testing.T) {
	s := settings(t, `studio.token_file = "token.txt"`)
	tokenFile := filepath.Join(filepath.Dir(s.Install), "token.txt")
	if err := os.WriteFile(tokenFile, []byte("\ufeff"+testToken+"\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	opens := func(token string) bool { return newGate(s, must(s.Secrets()), true).roleWith(digest(token)) == owner }
	if !opens(testToken) {
		t.Error("a token saved by Notepad does not open")
	}
	t.Setenv("LUMEN_TOKEN", "from the environment")
	if opens(testToken) || !opens("from the environment") {
		t.Error("the environment does not replace the file")
	}
}
