package terminal

import (
	"os"

	"golang.org/x/term"
)

// Open returns a screen on standard output, or nil if that is not a terminal that can show one.
func Open() *Screen {
	fd := int(os.Stdout.Fd())
	if !term.IsTerminal(fd) || os.Getenv("TERM") == "dumb" || os.Getenv("NO_COLOR") != "" || !enableEscapes() {
		return nil
	}
	return New(os.Stdout, os.Stderr, func() (columns, rows int) {
		if columns, rows, err := term.GetSize(fd); err == nil && columns > 0 && rows > 0 {
			return columns, rows
		}
		return 80, 24
	})
}
