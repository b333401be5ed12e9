package config

import (
	"github.com/lumen-lights/lumen/internal/tomlfile"
)

// A Setting is a value for a show's parameter.
type Setting struct {
	Name, Value string
	Where       string // file and line
}

// An Entry is what one [[schedule]] plays.
type Entry struct {
	Play       string // a show, scene or playlist, or "off"
	Params     []Setting
	Brightness float64
	Where      string // file and line
}

func readEntry(t *tomlfile.Table) Entry {
	t.Require("play", `"rings"`)
	return Entry{
		Play:       t.String("play", ""),
		Params:     readSettings(t.Table("params")),
		Brightness: t.Float("brightness", 1, 0, 1),
		Where:      t.Where("play"),
	}
}

func readSettings(t *tomlfile.Table) []Setting {
	var settings []Setting
	for _, name := range t.Keys() {
		settings = append(settings, Setting{Name: name, Value: t.Text(name), Where: t.Where(name)})
	}
	return settings
}
