package studio

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/internal/control"
)

const (
	apiVersion    = 1
	versionHeader = "Lumen-Api"
	dropSource    = "studio"
)

type errorBody struct {
	Error string `json:"error"`
}

type pixelBody struct {
	Pixel int             `json:"pixel"`
	Codes []control.Codes `json:"codes"`
}

func writeJSON(w http.ResponseWriter, code int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set(versionHeader, strconv.Itoa(apiVersion))
	w.WriteHeader(code)
	_ = json.NewEncoder(w).Encode(body) // the client has gone
}

func writeError(w http.ResponseWriter, code int, err error) {
	writeJSON(w, code, errorBody{err.Error()})
}

func (s *Server) getStatus(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, s.backend.Status())
}

func (s *Server) getShows(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, s.feed.shows())
}

func (s *Server) getLayout(w http.ResponseWriter, _ *http.Request) {
	writeJSON(w, http.StatusOK, s.feed.view())
}

func (s *Server) getPixel(w http.ResponseWriter, r *http.Request) {
	pixel, err := strconv.Atoi(r.PathValue("pixel"))
	if count := s.backend.Layout().Len(); err != nil || pixel < 1 || pixel > count {
		writeError(w, http.StatusNotFound, fmt.Errorf("the pixels are 1 to %d", count))
		return
	}
	writeJSON(w, http.StatusOK, pixelBody{pixel, append([]control.Codes{}, s.backend.Codes(pixel)...)})
}

func (s *Server) getThumbnail(w http.ResponseWriter, r *http.Request) {
	playable, err := findPlayable(r.PathValue("name"), s.feed.shows())
	if err != nil {
		writeError(w, http.StatusNotFound, err)
		return
	}
	png, err := s.thumbnails.get(r.Context(), playable)
	if err != nil {
		writeError(w, http.StatusUnprocessableEntity, err)
		return
	}
	w.Header().Set("Content-Type", "image/png")
	_, _ = w.Write(png)
}

func findPlayable(name string, playables []control.Playable) (control.Playable, error) {
	var names []string
	for _, p := range playables {
		names = append(names, p.Name)
	}
	if i := slices.Index(names, name); i >= 0 {
		return playables[i], nil
	}
	return control.Playable{}, fmt.Errorf("no show is named %.60q%s", name, suggest.Hint(name, names))
}

func (s *Server) postAction(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		s.backend.Drop(dropSource)
		writeError(w, http.StatusRequestEntityTooLarge, fmt.Errorf("a request has at most %d bytes", maxBodySize))
		return
	}
	code := http.StatusBadRequest
	if err == nil {
		code, err = s.act(body)
	}
	if err != nil {
		writeError(w, code, err)
		return
	}
	writeJSON(w, code, s.backend.Status())
}

// act does the action in a JSON message, and returns the HTTP code of the outcome.
func (s *Server) act(message []byte) (int, error) {
	action, err := control.Decode(message)
	namesShow := action.Verb == control.Show || action.Verb == control.Override
	if err == nil && namesShow && strings.ContainsAny(action.Name, `/\`) {
		err = fmt.Errorf("%.60q is a path; give the name of a show", action.Name)
	}
	if err != nil {
		s.backend.Drop(dropSource)
		return http.StatusBadRequest, err
	}
	if err := s.backend.Do(action); err != nil {
		return http.StatusUnprocessableEntity, err
	}
	return http.StatusOK, nil
}
