package builtin

import (
	"cmp"
	"fmt"

	"github.com/lumen-lights/lumen/script/internal/builtin/tint"
)

// Help describes one name for an editor.
type Help struct {
	Name, Topic, Signature, Gives, Doc string
	Colors                             []string
}

// AllHelp describes the rows, the fields of the tables that they mention, and the built-in palettes.
func AllHelp() []Help {
	var all []Help
	for _, row := range Rows() {
		help := Help{Name: row.Name, Topic: row.Topic, Gives: cmp.Or(row.Type, "number"), Doc: row.Doc}
		if !row.isValue() {
			help.Signature, help.Gives = row.signature(), paramNames(row.Results)
		}
		all = append(all, help)
	}
	for _, class := range classes() {
		for _, field := range class.Fields {
			name := cmp.Or(class.Prefix, "params.NAME.") + field.Name
			all = append(all, Help{Name: name, Topic: class.Topic, Gives: field.Type, Doc: field.Doc})
		}
	}
	for _, preset := range tint.Presets() {
		all = append(all, Help{Name: fmt.Sprintf("%q", preset.Name), Topic: presetTopic, Colors: hexColors(preset)})
	}
	return all
}

const presetTopic = "Built-in palettes"

func hexColors(preset tint.Preset) []string {
	colors := make([]string, len(preset.Colors))
	for i, c := range preset.Colors {
		colors[i] = fmt.Sprintf("#%06x", c)
	}
	return colors
}
