package script

import (
	"strings"
	"unicode"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/base/logging"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

const (
	longestLine    = 1000 // bytes
	loadBurst      = 1000 // lines from the top level
	printBurst     = 100
	linesPerSecond = 10
)

// A printer passes on a burst of lines, and then only so many for each second of the show's own time.
type printer struct {
	out      func(line string)
	spent    float64 // lines
	warned   bool
	lastTime float64
}

func (p *printer) advance(t float64) {
	p.spent = max(p.spent-float64(max(t-p.lastTime, 0)*linesPerSecond), 0)
	p.lastTime = t
}

func (p *printer) print(L *lua.LState) int {
	var line strings.Builder
	for n := 1; n <= L.GetTop(); n++ {
		text, ok := lua51.Of(L).ToString(L, L.Get(n)).(lua.LString)
		if !ok {
			lua51.Raise(L, "'tostring' must return a string to 'print'")
		}
		if n > 1 {
			line.WriteByte('\t')
		}
		line.WriteString(string(text[:min(len(text), max(longestLine+1-line.Len(), 0))]))
	}
	lua51.Of(L).Charge(line.Len())
	switch {
	case p.out == nil:
	case p.spent+1 <= printBurst:
		p.spent++
		p.out(printable(line.String()))
	case !p.warned:
		p.warned = true
		p.out("(print is called too often; from here on, most lines are left out)")
	}
	return 0
}

// printable returns text as one short line that cannot steer a terminal.
func printable(text string) string {
	if len(text) > longestLine {
		text = text[:longestLine] + "…"
	}
	return logging.OneLine(text)
}

// hasControls tells whether a name is unfit to be one. Invisible marks, as of direction, are part of some names.
func hasControls(name string) bool {
	isControl := func(r rune) bool { return r != '\t' && unicode.IsControl(r) }
	return !utf8.ValidString(name) || strings.ContainsFunc(name, isControl)
}
