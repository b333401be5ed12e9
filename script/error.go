package script

import (
	"fmt"
	"strings"

	"github.com/lumen-lights/lumen/internal/files/clip"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// An Error is a fault in a show, or the reason why it is not compiled.
type Error struct {
	File    string // relative to the show's folder
	Line    int    // from 1; 0 if it concerns the whole file
	Message string
	Source  string // the text of that line
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Message
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message)
}

// explain adds the source line to an error, and makes it safe to print.
func (s *Show) explain(err *lua51.Error) *Error {
	e := &Error{File: err.File, Line: err.Line, Message: printable(err.Message)}
	if e.File == "" {
		e.File = s.name
	}
	if clip.IsName(e.File) {
		e.Line = 0
	}
	e.Source = s.sourceLine(e.File, e.Line)
	return e
}

func (s *Show) sourceLine(file string, line int) string {
	for text := range strings.Lines(s.sources[file]) {
		line--
		if line == 0 {
			return printable(strings.TrimRight(text, " \t\n"))
		}
	}
	return ""
}
