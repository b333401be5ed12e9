package studio

import (
	"errors"
	"net/http"
)

// A role says what a request may reach. Each includes those before it.
type role int

const (
	anyone role = iota
	staff
	owner // has the studio's token, or needs none
)

// roleFor returns who may use a route. One that is not listed here is the owner's alone.
func roleFor(pattern string) role {
	switch pattern {
	case "GET /healthz", "POST /login", "POST /logout", "GET /assets/{file}":
		return anyone
	case "GET /{$}", "GET /staff":
		return anyone // they answer with the sign-in form
	case "GET /api/staff", "POST /api/staff":
		return staff
	}
	return owner
}

// guard stands before every route, so that none can be added unguarded.
func (g *gate) guard(mux *http.ServeMux) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, pattern := mux.Handler(r)
		switch has := g.roleOf(r); {
		case has >= roleFor(pattern):
			mux.ServeHTTP(w, r)
		case has == staff:
			writeError(w, http.StatusForbidden, errors.New("the staff's token reaches only the page for staff"))
		case r.Header.Get("Sec-Fetch-Dest") == "document":
			askForToken(w)
		default:
			w.Header().Set("WWW-Authenticate", "Bearer")
			err := errors.New(`the token is missing or wrong; send it as "Authorization: Bearer TOKEN"`)
			writeError(w, http.StatusUnauthorized, err)
		}
	})
}

func askForToken(w http.ResponseWriter) {
	w.Header().Set("WWW-Authenticate", "Bearer")
	writePage(w, http.StatusUnauthorized, "login.html")
}
