package manual

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/commands/check"
	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/install/offline"
	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

var (
	fenced  = regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")
	link    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
)

// eachPage runs a subtest for every Markdown file of the repository.
func eachPage(t *testing.T, test func(t *testing.T, path, text string)) {
	root, pages := needs.Root(t), 0
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{".git", "dist", "node_modules"}, entry.Name()) {
			return fs.SkipDir
		}
		if strings.HasSuffix(name, ".md") {
			pages++
			t.Run(name, func(t *testing.T) { test(t, filepath.Join(root, name), read(t, filepath.Join(root, name))) })
		}
		return err
	})
	if err != nil || pages == 0 {
		t.Fatalf("found %d pages: %v", pages, err)
	}
}

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, text string) {
	_ = os.MkdirAll(filepath.Dir(path), 0o700)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// A block fenced as toml is a whole config, which must pass `lumen check`; one fenced as lua is a show, which must
// render. A block with file=NAME is written beside them, and one marked fragment is passed over.
func TestExamplesRun(t *testing.T) {
	eachPage(t, func(t *testing.T, _, text string) {
		dir, blocks := t.TempDir(), fenced.FindAllStringSubmatch(text, -1)
		for _, block := range blocks {
			if _, name, named := strings.Cut(block[1], " file="); named {
				write(t, filepath.Join(dir, name), block[2])
			}
		}
		for _, block := range blocks {
			var remarks strings.Builder
			if err := runExample(t, dir, block[1], block[2], &remarks); err != nil {
				t.Errorf("%v\n%s\nin\n%s", err, &remarks, block[2])
			}
		}
	})
}

func runExample(t *testing.T, dir, language, source string, remarks io.Writer) error {
	path := filepath.Join(dir, config.DefaultName)
	switch language {
	case "toml":
		cfg, err := config.Parse(path, source)
		if err != nil {
			return err
		}
		return check.Run(cfg, nil, check.Opts{}, io.Discard, remarks)
	case "lua":
		show := filepath.Join(dir, "example.lua")
		write(t, show, source)
		cfg, err := config.Parse(path, "")
		if err != nil {
			return err
		}
		return offline.Render(cfg, offline.Job{Show: show, Frames: 10}, offline.Observer{})
	}
	return nil
}

func TestLinksLeadSomewhere(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		prose := regexp.MustCompile("`[^`\n]*`").ReplaceAllString(fenced.ReplaceAllString(text, ""), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			target := path
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s leads nowhere", match[0])
			} else if match[2] != "" && !slices.Contains(anchors(read(t, target)), match[2]) {
				t.Errorf("%s leads to no heading", match[0])
			}
		}
	})
}

func anchors(text string) (all []string) {
	for _, match := range heading.FindAllStringSubmatch(text, -1) {
		plain := regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(match[1]), "")
		all = append(all, strings.ReplaceAll(plain, " ", "-"))
	}
	return all
}
