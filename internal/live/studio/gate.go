package studio

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
)

const (
	cookieLifetime = 365 * 24 * time.Hour
	installHeader  = "Lumen-Install"
	contentPolicy  = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)

// A gate decides who is served.
type gate struct {
	loopback  bool
	names     []string // that a Host header may carry, besides addresses and localhost
	proxies   []string // those of the names that the user listed
	install   string
	pass      string // the digest of the token, which a browser keeps in its place; empty if there is no token
	staffPass string // the same for the staff's token
}

func newGate(settings config.Studio, secrets config.StudioSecrets, loopback bool) *gate {
	g := &gate{loopback: loopback, proxies: settings.Hosts, install: digest(settings.Install)}
	g.names = append(g.names, hostName(settings.Listen))
	if machine, err := os.Hostname(); err == nil && !loopback {
		g.names = append(g.names, hostName(machine), hostName(machine)+".local")
	}
	if secrets.Token != "" {
		g.pass = digest(secrets.Token)
	}
	if secrets.StaffToken != "" {
		g.staffPass = digest(secrets.StaffToken)
	}
	return g
}

func digest(text string) string {
	mac := hmac.New(sha256.New, []byte("lumen studio"))
	mac.Write([]byte(text))
	return hex.EncodeToString(mac.Sum(nil))
}

func hostName(hostPort string) string {
	return strings.TrimSuffix(strings.ToLower((&url.URL{Host: hostPort}).Hostname()), ".")
}

// admit turns away what a page from another site could make a visitor's browser send.
func (g *gate) admit(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", contentPolicy)
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cache-Control", "no-cache")
		r.Body = http.MaxBytesReader(w, r.Body, bodyLimit(r))
		switch install := r.Header.Get(installHeader); {
		case !g.knowsHost(hostName(r.Host)):
			err := fmt.Errorf("the studio is not known as %.80q; add the name to hosts in [studio]", hostName(r.Host))
			writeError(w, http.StatusForbidden, err)
		case !g.fromOwnPage(r):
			writeError(w, http.StatusForbidden, errors.New("requests from other sites are refused"))
		case install != "" && install != g.install:
			writeError(w, http.StatusMisdirectedRequest, errors.New("this lumen runs another config"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// knowsHost stops DNS rebinding, in which another site's name is made to resolve to this machine.
func (g *gate) knowsHost(name string) bool {
	if ip := net.ParseIP(name); ip != nil && (ip.IsLoopback() || !g.loopback) {
		return true
	}
	return name == "localhost" || name != "" && slices.Contains(g.names, name) || slices.Contains(g.proxies, name)
}

func (g *gate) fromOwnPage(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" { // a program, a followed link, or another site's <img>
		site := r.Header.Get("Sec-Fetch-Site")
		return site == "" || site == "none" || site == "same-origin" || r.Header.Get("Sec-Fetch-Dest") == "document"
	}
	u, err := url.Parse(origin)
	if err != nil || u.Host == "" {
		return false
	}
	// A proxy may put its own Host on the request.
	return strings.EqualFold(u.Host, r.Host) || u.Port() == "" && slices.Contains(g.proxies, hostName(u.Host))
}

// cookieName differs between installs, because browsers share cookies among the ports of a host.
func (g *gate) cookieName() string { return "lumen-" + g.install[:8] }

func (g *gate) roleWith(pass string) role {
	switch {
	case g.pass == "" || hmac.Equal([]byte(pass), []byte(g.pass)):
		return owner
	case g.staffPass != "" && hmac.Equal([]byte(pass), []byte(g.staffPass)):
		return staff
	}
	return anyone
}

func (g *gate) roleOf(r *http.Request) role {
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return g.roleWith(digest(token))
	}
	if cookie, err := r.Cookie(g.cookieName()); err == nil {
		return g.roleWith(cookie.Value)
	}
	return g.roleWith("")
}

// login takes the form of login.html. Its redirects are relative, for a proxy that serves the studio in a folder.
func (g *gate) login(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Location", "./#wrong")
	if pass := digest(strings.TrimSpace(r.PostFormValue("token"))); g.roleWith(pass) > anyone {
		w.Header().Set("Location", "./")
		g.setCookie(w, r, pass, int(cookieLifetime.Seconds()))
	}
	w.WriteHeader(http.StatusSeeOther)
}

func (g *gate) logout(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Location", "./")
	g.setCookie(w, r, "", -1)
	w.WriteHeader(http.StatusSeeOther)
}

func (g *gate) setCookie(w http.ResponseWriter, r *http.Request, pass string, seconds int) {
	http.SetCookie(w, &http.Cookie{
		Name: g.cookieName(), Value: pass, MaxAge: seconds, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: r.TLS != nil || strings.HasPrefix(r.Header.Get("Origin"), "https:"),
	})
}
