package config

import (
	"os"
	"path/filepath"
	"regexp"

	"github.com/lumen-lights/lumen/internal/files/textfile"
	"github.com/lumen-lights/lumen/internal/files/tomlfile"
)

// DefaultStateFile returns the state file of a config that does not name one.
func DefaultStateFile(configPath string) string {
	const name = "lumen-state.json"
	if services := filepath.SplitList(os.Getenv("STATE_DIRECTORY")); len(services) > 0 { // set by systemd
		return filepath.Join(services[0], name)
	}
	return filepath.Join(filepath.Dir(configPath), name)
}

// FindStateFile reads only the key state, from a config that may have any other mistake.
func FindStateFile(configPath string) (stateFile string, named bool) {
	text, _ := textfile.Read(configPath, maxFileSize)
	root, err := tomlfile.Parse(configPath, text)
	if err != nil {
		root, err = tomlfile.Parse(configPath, regexp.MustCompile(`(?m)^\s*state\s*=.*`).FindString(text))
	}
	if err != nil {
		return "", false
	}
	c := &Config{Path: configPath}
	c.readStateFile(root)
	return c.StateFile, root.Has("state")
}

func (c *Config) readStateFile(root *tomlfile.Table) {
	switch file := root.String("state", ""); {
	case file == Off || c.Path == "":
	case file == "":
		c.StateFile = DefaultStateFile(c.Path)
	default:
		c.StateFile = c.resolve(file)
	}
}
