package studio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net/http"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
	"github.com/lumen-lights/lumen/internal/install/catalog"
	"github.com/lumen-lights/lumen/internal/live/showfiles"
	"github.com/lumen-lights/lumen/script"
	"github.com/lumen-lights/lumen/shows"
)

const (
	filesPath     = "/api/editor/files/"
	listedDeleted = 20
)

// An editable is a Backend whose shows can be edited.
type editable interface {
	Config() *config.Config
	Status() control.Status
}

// An editor serves the routes by which shows are written. It is nil while editing is off.
type editor struct {
	install  editable
	folder   *showfiles.Folder
	log      *slog.Logger
	previews chan struct{} // holds one for each that is open
}

func newEditor(settings config.Editor, backend Backend, log *slog.Logger) *editor {
	install, ok := backend.(editable)
	if !ok || !settings.On {
		return nil
	}
	folder := &showfiles.Folder{Path: settings.Folder}
	return &editor{install: install, folder: folder, log: log, previews: make(chan struct{}, maxPreviews)}
}

// addEditor adds routes that roleFor does not list, and that are therefore the owner's alone.
func (s *Server) addEditor(mux *http.ServeMux) {
	mux.HandleFunc("GET /edit", func(w http.ResponseWriter, _ *http.Request) {
		writePage(w, http.StatusOK, "edit.html")
	})
	e := s.editor
	for pattern, handler := range map[string]http.HandlerFunc{
		"GET /api/editor":                     answering(e.list),
		"GET /api/editor/builtins":            answering(listBuiltins),
		"GET " + filesPath + "{name}":         answering(e.read),
		"PUT " + filesPath + "{name}":         answering(e.save),
		"DELETE " + filesPath + "{name}":      answering(e.delete),
		"POST " + filesPath + "{name}/rename": answering(e.rename),
		"POST /api/editor/trash/{id}/restore": answering(e.restore),
		"GET /api/editor/preview":             e.preview,
	} {
		if e == nil {
			handler = refuseEditing
		}
		mux.Handle(pattern, handler)
	}
}

func refuseEditing(w http.ResponseWriter, _ *http.Request) {
	writeError(w, http.StatusForbidden, errors.New("editing is off; set edit = true in [studio] of the config"))
}

// bodyLimit lets only the text of a show be large.
func bodyLimit(r *http.Request) int64 {
	if r.Method == http.MethodPut && strings.HasPrefix(r.URL.Path, filesPath) {
		return showfiles.MaxSize
	}
	return maxBodySize
}

// answering makes a handler of a function that returns the body of the answer.
func answering[Body any](answer func(*http.Request) (Body, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		body, err := answer(r)
		if err != nil {
			writeRefusal(w, err)
			return
		}
		writeJSON(w, http.StatusOK, body)
	}
}

func writeRefusal(w http.ResponseWriter, err error) {
	code := http.StatusUnprocessableEntity
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch used, isUsed := errors.AsType[inUse](err); {
	case isUsed:
		writeJSON(w, http.StatusConflict, used)
		return
	case tooLarge:
		code = http.StatusRequestEntityTooLarge
		err = fmt.Errorf("the editor saves at most %d KiB in a file", showfiles.MaxSize>>10)
	case errors.Is(err, showfiles.ErrInvalid):
		code = http.StatusBadRequest
	case errors.Is(err, showfiles.ErrConflict):
		code = http.StatusConflict
	case errors.Is(err, fs.ErrNotExist):
		code = http.StatusNotFound
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		err = fmt.Errorf("lumen may not change its shows folder (%w); "+
			`for the service, see "Under the service" in docs/editor.md`, err)
	}
	writeError(w, code, err)
}

type listingBody struct {
	Folder  string              `json:"folder"`
	Files   []showfiles.Entry   `json:"files"`
	Bundled []string            `json:"bundled"`
	Deleted []showfiles.Deleted `json:"deleted"`
	Playing []string            `json:"playing"`
}

func (e *editor) list(*http.Request) (listingBody, error) {
	folder, err := filepath.Abs(e.folder.Path)
	trash := e.folder.Trash()
	body := listingBody{
		Folder: folder, Files: e.folder.List(), Deleted: trash[:min(len(trash), listedDeleted)], Playing: []string{},
	}
	bundled, _ := fs.Glob(shows.FS, "*"+catalog.ShowExtension) // the pattern is sound
	for _, file := range bundled {
		body.Bundled = append(body.Bundled, catalog.Title(file))
	}
	for _, layer := range e.install.Status().AllLayers() {
		body.Playing = append(body.Playing, layer.Show)
	}
	return body, err
}

func listBuiltins(*http.Request) ([]script.Builtin, error) { return script.Builtins(), nil }

type fileBody struct {
	Name       string   `json:"name"`
	Text       *string  `json:"text,omitempty"`
	Revision   string   `json:"revision,omitempty"`
	Bundled    bool     `json:"bundled,omitempty"`
	RequiredBy []string `json:"required_by,omitempty"`
}

func (e *editor) read(r *http.Request) (fileBody, error) {
	name := r.PathValue("name")
	file, err := e.folder.Read(name)
	if errors.Is(err, fs.ErrNotExist) {
		if text, err := fs.ReadFile(shows.FS, name+catalog.ShowExtension); err == nil {
			return fileBody{Name: name, Text: new(string(text)), Bundled: true}, nil
		}
	}
	if err != nil {
		return fileBody{}, err
	}
	return fileBody{Name: name, Text: &file.Text, Revision: file.Revision, RequiredBy: e.requirers(name)}, nil
}

func (e *editor) save(r *http.Request) (fileBody, error) {
	name, revision := r.PathValue("name"), r.URL.Query().Get("revision")
	text, err := io.ReadAll(r.Body)
	if err == nil {
		err = e.checkConfined()
	}
	if err == nil && revision == "" {
		err = e.checkPlayable(name)
	}
	if err == nil {
		revision, err = e.folder.Save(name, string(text), revision)
	}
	e.note(r, err, "saved "+name)
	return fileBody{Name: name, Revision: revision}, err
}

func (e *editor) rename(r *http.Request) (fileBody, error) {
	name, to := r.PathValue("name"), r.URL.Query().Get("to")
	err := e.checkPlayable(to)
	if err == nil {
		err = e.checkUnused(r, name)
	}
	if err == nil {
		err = e.folder.Rename(name, to)
	}
	e.note(r, err, fmt.Sprintf("renamed %s to %s", name, to))
	return fileBody{Name: to}, err
}

func (e *editor) delete(r *http.Request) (deleted showfiles.Deleted, err error) {
	name := r.PathValue("name")
	err = e.checkUnused(r, name)
	if err == nil {
		deleted, err = e.folder.Delete(name, time.Now())
	}
	e.note(r, err, "deleted "+name)
	return deleted, err
}

func (e *editor) restore(r *http.Request) (fileBody, error) {
	name, err := e.folder.Restore(r.PathValue("id"), r.URL.Query().Get("to"))
	e.note(r, err, "restored "+name)
	return fileBody{Name: name}, err
}

// note logs a change that was made, so that whoever minds the install can tell where it came from.
func (e *editor) note(r *http.Request, err error, change string) {
	if err == nil {
		e.log.Info("the editor "+change+showfiles.Extension, "from", hostName(r.RemoteAddr))
	}
}
