package script

import (
	"fmt"
	"strings"
)

// clipSource returns the show that a clip stands for.
func clipSource(name string) string {
	var escaped strings.Builder
	for _, b := range []byte(name) {
		fmt.Fprintf(&escaped, `\%03d`, b)
	}
	return `local film = video("` + escaped.String() + `")
function pixel(p, t)
  local x, y = layout.face(p.i)
  local r, g, b = film(x, y, t)
  return r, g, b
end`
}
