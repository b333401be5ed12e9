package script

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// ourOutput runs a program with a print that leaves nothing out.
func ourOutput(t *testing.T, name, source string) string {
	t.Helper()
	_, opts := newStage(t, 1)
	s, err := newShow(folderOf(""), name, opts)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	s.vm.SetField(s.vm.Globals, "print", s.vm.NewFunction(func(L *lua.LState) int {
		var words []string
		for _, v := range lua51.Arguments(L, 1) {
			words = append(words, s.vm.ToString(L, v).String())
		}
		fmt.Fprintln(&out, strings.Join(words, "\t"))
		return 0
	}))
	if err := s.vm.Run(loadSteps, func(L *lua.LState) { s.runChunk(L, name, source) }); err != nil {
		fmt.Fprintln(&out, "failed:", err)
	}
	return out.String()
}

// agree compares what a program prints here and in the real Lua 5.1.
func agree(t *testing.T, name, source string) bool {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, needs.Program(t, "lua5.1"), name)
	command.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(command.Dir, name), []byte(source), 0o644); err != nil {
		t.Fatal(err)
	}
	output, err := command.CombinedOutput()
	if err != nil || len(output) == 0 {
		t.Fatalf("lua5.1: %v\n%s", err, output[max(len(output)-500, 0):])
	}
	got, want := strings.Split(ourOutput(t, name, source), "\n"), strings.Split(string(output), "\n")
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			t.Errorf("%s, line %d of the output:\n  ours: %q\nlua5.1: %q", name, i+1, got[i], want[i])
			return false
		}
	}
	if len(got) != len(want) {
		t.Errorf("%s: %d lines of output, but lua5.1 has %d", name, len(got), len(want))
	}
	return len(got) == len(want)
}

func TestCorpusAgreesWithLua51(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.lua")
	if len(paths) == 0 {
		t.Fatal("the corpus is missing")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			source, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			agree(t, filepath.Base(path), string(source))
		})
	}
}

func TestLargeFunctionsAgreeWithLua51(t *testing.T) {
	each := func(n int, format string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i+1)
		}
		return text.String()
	}
	agree(t, "large.lua", `
		local function two() return "p", "q" end
		local list = {`+each(30000, "%d,")+` two()}
		local mixed = {`+each(400, "k%[1]d = %[1]d.5, {%[1]d}, [-%[1]d] = 1,")+`}
		print(#list, list[25551], list[30002], #mixed, mixed.k399, mixed[400][1], mixed[-400])
		local x, object = 0, {late = function(self, n) return n end}
		`+each(300, "x = x * 0.5 + %[1]d.25 g%[1]d = x\n")+`
		for i = x - 1, x do for _, v in ipairs{i} do print(v * 0, v == 1234.5, g300, object:late(-x * 0.125)) end end
		print(x`+each(500, " + x * %d")+`)
		print(""`+each(150, " .. %d")+`)
		if x == 0 then `+each(150, "elseif x < %d then ")+` else print("last") end`)
}

func pick[T any](r *rand.Rand, options ...T) T { return options[r.IntN(len(options))] }

func TestPatternsAgreeWithLua51(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	join := func(most int, pieces ...string) (text string) {
		for range r.IntN(most + 1) {
			text += pick(r, pieces...)
		}
		return text
	}
	var program strings.Builder
	program.WriteString(`
		local function tell(ok, ...) if ok then print(...) else print("error") end end
		local function all(s, p) local n = ""
			for a, b in s:gmatch(p) do n = n .. a .. "," .. tostring(b) .. ";" end return n end
		local function try(s, p, init, with)
			print(s, p, init, with)
			tell(pcall(string.find, s, p, init)) tell(pcall(string.match, s, p))
			tell(pcall(string.gsub, s, p, with)) tell(pcall(all, s, p))
		end` + "\n")
	for range 3000 {
		fmt.Fprintf(&program, "try(%q, %q, %d, %q)\n",
			join(8, "a", "a", "b", "B", "1", " ", "(", ")", "-", "]", "^", "%"),
			join(6, "a", "b", ".", "%a", "%d", "%S", "%p", "%u", "%x", "[ab]", "[^a]", "[a-c%d]",
				"*", "+", "-", "?", "(", ")", "(.)", "(a*)", "()", "^", "$",
				"%1", "%b()", "%f[%w]", "%%", "[", "]", "%"),
			r.IntN(12)-4, join(3, "x", "%0", "%1", "%2", "%%"))
	}
	agree(t, "patterns.lua", program.String())
}

func TestFormatAgreesWithLua51(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 1))
	var program strings.Builder
	for range 3000 {
		verb := pick(r, "d", "i", "u", "o", "x", "X", "e", "E", "f", "g", "G", "s")
		value := pick(r, 0, 1, 0.5, 2.5, 255, 99999.5, 1e-5, 123456.789, 1<<40, r.Float64(), r.ExpFloat64()*1000)
		if !strings.Contains("uoxX", verb) && value != 0 { // C leaves the others undefined for negative numbers
			value *= pick(r, 1.0, -1)
		}
		format := "%" + pick(r, "", "", "-", "+", " ", "0", "#", "+0", "-#", "#0") +
			pick(r, "", "1", "8", "20") + pick(r, "", ".", ".0", ".3", ".17") + verb
		fmt.Fprintf(&program, "print(%[1]q, %[2]v, (%[1]q):format(%[2]v))\n", format, value)
	}
	agree(t, "format.lua", program.String())
}
