package config

import (
	"path/filepath"

	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

const (
	// MaxJournalMB is the limit of max_mb, in MiB.
	MaxJournalMB     = 2047
	defaultJournalMB = 256
)

// Record holds [record].
type Record struct {
	Path     string // empty if nothing is to be recorded
	MaxBytes int64  // of the file and the earlier one together
}

// readRecord needs the state file, since that folder is the one that a service can write to.
func (c *Config) readRecord(root *tomlfile.Table) {
	t := root.Table("record")
	c.Record.MaxBytes = int64(t.Int("max_mb", defaultJournalMB, 1, MaxJournalMB)) << 20
	switch file := t.String("file", ""); {
	case !root.Has("record") || file == Off:
	case file != "":
		c.Record.Path = c.resolve(file)
	case c.StateFile != "":
		c.Record.Path = filepath.Join(filepath.Dir(c.StateFile), "lumen.journal")
	default:
		t.Require("file", `"lumen.journal"`)
	}
}
