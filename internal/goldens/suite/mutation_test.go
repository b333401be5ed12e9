package suite

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/goldens/recording"
)

const facade = "../../../examples/facade"

var (
	mutationSeed = flag.Uint64("mutation.seed", 1, "chooses the new values")
	mutationAll  = flag.Bool("mutation.all", false, "also show that the values without effect leave the test green")
)

// withoutEffect names the keys and values of the example that cannot change what it emits, and why.
func withoutEffect() map[string]string {
	return map[string]string{
		`show`:                   "with a schedule, this is only the default of `lumen render`",
		`osc.listen`:             "it is where commands arrive",
		`output.name = "ground"`: "nothing refers to it",
		`supply.name`:            "nothing refers to it",
		`output.latch`:           "a simulated bus has no pins",
		`output.enable`:          "a simulated bus has no pins",
		`output.rext`:            "it describes a resistor, and no supply limits that output",
		`curtain.lua: min`:       "it is the end of a slider, and moves away from the default",
	}
}

// A mutant is a file of the example with one value changed.
type mutant struct {
	file  string
	value string // its key, and the line from there up to the value
	where string
	texts []string // with other values; the first that gives a valid config counts
}

// excuse returns the mutant's key in withoutEffect, or "".
func (m mutant) excuse() string {
	for key := range withoutEffect() {
		if m.value == key || strings.HasPrefix(m.value, key+" = ") {
			return key
		}
	}
	return ""
}

// otherValues returns replacements for a value as it is written.
func otherValues(value string, random *rand.Rand) []string {
	if truth, err := strconv.ParseBool(value); err == nil && len(value) > 1 {
		return []string{strconv.FormatBool(!truth)}
	}
	if number, err := strconv.ParseFloat(value, 64); err == nil {
		step := number * (0.05 + random.Float64()/10)
		if !strings.Contains(value, ".") {
			whole := max(int(step), 1)
			return strings.Fields(fmt.Sprint(int(number)-whole, int(number)+whole, 2*int(number)))
		}
		return []string{fmt.Sprintf("%.4f", number-step)}
	}
	text := strings.Trim(value, `"`)
	for _, alike := range [][]string{
		strings.Fields("house water wash aurora white silk curtain chase sparkle evening winter premiere"),
		{"cornice", "wall", "ground", "ground.door"}, {"door", "columns"}, {"ground.csv", "measured.csv"},
		{"apa102", "ws2812"}, {"sacn", "artnet"}, {"a6281", "a6280"}, {"sim", "null"}, {"grb", "rgb"},
		{"screen", "add"}, {"wipe-out", "wipe-in"}, {"fri", "sat", "thu"}, {"dawn", "sunrise"},
		{"Europe/Berlin", "Europe/Lisbon"},
	} {
		if i := slices.Index(alike, text); i >= 0 {
			others := slices.Delete(slices.Clone(alike), i, i+1)
			random.Shuffle(len(others), func(a, b int) { others[a], others[b] = others[b], others[a] })
			for i := range others {
				others[i] = strings.Replace(value, text, others[i], 1)
			}
			return others
		}
	}
	if last := strings.LastIndexAny(value, "0123456789"); last >= 0 {
		var others []string
		for _, step := range []int{1 + random.IntN(2), 3, 9} {
			digit := (int(value[last]-'0') + step) % 10
			others = append(others, value[:last]+fmt.Sprint(digit)+value[last+1:])
		}
		return others
	}
	return []string{strings.Replace(value, text, text+"x", 1)}
}

// mutantsOf changes each value of a file in turn, but for the [[test]] sections, which emit nothing.
func mutantsOf(t *testing.T, file string, random *rand.Rand) []mutant {
	data, err := os.ReadFile(filepath.Join(facade, file))
	if err != nil {
		t.Fatal(err)
	}
	text, _, _ := strings.Cut(string(data), "[[test]]")
	token := regexp.MustCompile(`"[^"]*"|\b(true|false|door|columns)\b|\b\d+(\.\d+)?\b`)
	var mutants []mutant
	section, offset := "", 0
	for n, line := range strings.SplitAfter(text, "\n") {
		code := regexp.MustCompile(`(^#| # |--).*`).ReplaceAllString(line, "")
		if strings.HasPrefix(code, "[") {
			section = strings.Trim(code, "[] \n") + "."
		}
		for _, at := range token.FindAllStringIndex(code, -1) {
			key := regexp.MustCompile(`\w+ = [^=]*$`).FindString(code[:at[1]])
			m := mutant{file: file, value: section + key, where: fmt.Sprintf("%s:%d:%d", file, n+1, at[0]+1)}
			if file != config.DefaultName {
				m.value = filepath.Base(file) + ": " + key
			}
			for _, other := range otherValues(code[at[0]:at[1]], random) {
				m.texts = append(m.texts, text[:offset+at[0]]+other+text[offset+at[1]:])
			}
			mutants = append(mutants, m)
		}
		offset += len(line)
	}
	return mutants
}

// firstFailure runs the tests of the install until one fails, the likeliest first, and returns its name or "".
func firstFailure(t *testing.T, cfg *config.Config, m mutant) string {
	plan, err := NewPlan(cfg, Request{})
	if err != nil {
		return "the plan"
	}
	plan.Cases = slices.DeleteFunc(plan.Cases, func(c *Case) bool { return c.Kind != recording.OfInstall })
	tests := plan.Tests()
	likely := "outputs"
	switch {
	case regexp.MustCompile(`^(schedule|site|playlist|transition)`).MatchString(m.value):
		likely = "timetable"
	case regexp.MustCompile(`^(curtain|ground|layout|scene)`).MatchString(m.value):
		likely = "wipe-out-3s" // short, and with two scenes
	}
	isLikely := func(test Test) bool { return filepath.Base(test.start().Name) == likely }
	if i := slices.IndexFunc(tests, isLikely); i > 0 {
		tests[0], tests[i] = tests[i], tests[0]
	}
	for _, test := range tests {
		if result := test.Check(t.Context(), Opts{NoPicture: true}); result.Outcome == Failed {
			return result.Name
		}
	}
	return ""
}

func TestEveryValueOfTheFacadeCounts(t *testing.T) {
	if testing.Short() {
		t.Skip("renders some hundred variants of the example")
	}
	random, unused := rand.New(rand.NewPCG(*mutationSeed, 0)), withoutEffect()
	for _, file := range []string{config.DefaultName, "ground.csv", "measured.csv", "shows/curtain.lua"} {
		mutants := mutantsOf(t, file, random)
		for _, m := range mutants {
			delete(unused, m.excuse())
		}
		for some := range slices.Chunk(mutants, 48) {
			t.Run(file, func(t *testing.T) {
				t.Parallel()
				tryMutants(t, some)
			})
		}
	}
	if len(unused) > 0 {
		t.Errorf("the example no longer has %v", unused)
	}
}

func tryMutants(t *testing.T, mutants []mutant) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(facade)); err != nil {
		t.Fatal(err)
	}
	counts := map[string]int{}
	for _, m := range mutants {
		harmless := m.excuse() != ""
		if harmless && !*mutationAll {
			counts["without effect"]++
			continue
		}
		outcome := "refused by the config"
		for _, text := range m.texts {
			writeFile(t, filepath.Join(dir, m.file), text)
			cfg, err := config.Load(filepath.Join(dir, config.DefaultName))
			if err != nil {
				continue
			}
			failed := firstFailure(t, cfg, m)
			if harmless != (failed == "") {
				t.Errorf("%s (%s): without effect: %v; failed: %q", m.where, m.value, harmless, failed)
			}
			outcome = map[bool]string{true: "without effect", false: "failed a golden"}[harmless]
			break
		}
		counts[outcome]++
	}
	t.Log(counts)
	if counts["failed a golden"] < len(mutants)/2 {
		t.Errorf("too few mutants reached the goldens: %v", counts)
	}
}

// The mutants prove nothing unless the example itself passes.
func TestFacadePassesWithSmallGoldens(t *testing.T) {
	cfg, err := config.Load(filepath.Join(facade, config.DefaultName))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := NewPlan(cfg, Request{Strict: true})
	if err != nil {
		t.Fatal(err)
	}
	var size int64
	for _, test := range plan.Tests() {
		result := test.Check(t.Context(), Opts{NoPicture: true})
		info, err := os.Stat(result.Path)
		if err != nil || result.Outcome != Passed {
			t.Fatalf("%s: %v", result.Path, result.Details())
		}
		size += info.Size()
	}
	if size > 256<<10 || len(plan.Stale) > 0 {
		t.Errorf("the goldens take %d bytes, and %v are stale", size, plan.Stale)
	}
}
