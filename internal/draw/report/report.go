// Package report writes the HTML page on which a reviewer sees what changed: the light before and after, and rows of
// text. The page is one file, and loads nothing.
package report

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/lumen-lights/lumen/internal/files/atomicfile"
)

// maxClipBytes keeps a page small enough for a browser to open.
const maxClipBytes = 48 << 20

//go:embed web
var web embed.FS

// A Page is a whole report.
type Page struct {
	Title     string
	Summary   string
	Changes   []Change
	Unchanged []string // the names of what was compared and found the same

	clipBytes int
}

// A Change is one file that differs.
type Change struct {
	Name   string
	Status string // one word, such as "changed"
	Lines  []string
	Clips  []*Clip
	Rows   []Row
}

// A Row is one line of text that differs. Before or After is empty if the line is new or gone.
type Row struct{ Name, Before, After string }

// Add takes a change. One with rows goes first, since it explains the others. Once the page is full, Add leaves out
// the clips and says so.
func (p *Page) Add(change Change) {
	for _, clip := range change.Clips {
		p.clipBytes += len(clip.finish().Colors)
	}
	if p.clipBytes > maxClipBytes && len(change.Clips) > 0 {
		change.Clips = nil
		change.Lines = append(change.Lines, "this report has no room for more pictures; compare this file alone")
	}
	place := len(p.Changes)
	if len(change.Rows) > 0 {
		place = 0
	}
	p.Changes = slices.Insert(p.Changes, place, change)
}

// Save writes the page, and makes its folder if need be.
func (p *Page) Save(path string) error {
	layout, err := template.ParseFS(web, "web/page.html")
	if err != nil {
		return err
	}
	style, _ := web.ReadFile("web/report.css")
	script, _ := web.ReadFile("web/report.js")
	script = bytes.ReplaceAll(script, []byte("\r"), nil) // as a browser does before it takes the hash
	// The template would strip the script's comments, and with them change the hash that the content policy allows.
	element := `<script type="module">` + string(script) + `</script>`
	hash := sha256.Sum256(script)
	data := struct {
		*Page
		Style      template.CSS
		Script     template.HTML
		ScriptHash string
	}{p, template.CSS(style), template.HTML(element), base64.StdEncoding.EncodeToString(hash[:])}
	_ = os.MkdirAll(filepath.Dir(path), 0o777) // writing reports a failure
	return atomicfile.Write(path, func(w io.Writer) error { return layout.Execute(w, data) })
}
