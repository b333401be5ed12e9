package script

import "github.com/lumen-lights/lumen/script/internal/builtin"

// A Builtin is a name that a show can use, described for an editor.
type Builtin struct {
	// Name is spelled as in a show: wave, math.sin, p.x, or a palette's name in its quotes.
	Name      string   `json:"name"`
	Topic     string   `json:"topic"`
	Signature string   `json:"signature,omitempty"` // a function's parameters, in their parentheses
	Gives     string   `json:"gives,omitempty"`     // a function's results, or the type of a value
	Doc       string   `json:"doc,omitempty"`
	Colors    []string `json:"colors,omitempty"` // of a palette, each as "#ff8800"
}

// Builtins lists all that lumen gives a show, from the same table as [Stubs].
func Builtins() []Builtin {
	var all []Builtin
	for _, help := range builtin.AllHelp() {
		all = append(all, Builtin(help))
	}
	return all
}
