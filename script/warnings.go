package script

import (
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"

	"github.com/lumen-lights/lumen/internal/base/suggest"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

const maxWarnings = 10

// findWarnings looks for slips that are valid Lua, and so would only show as wrong or missing light.
func (s *Show) findWarnings() {
	for _, use := range s.vm.GlobalUses() {
		if len(s.warnings) < maxWarnings {
			s.warn(use.File, use.Line, s.slipInGlobal(use))
		}
	}
	for _, local := range s.vm.TopLocals() {
		if local.File == s.name && slices.Contains([]string{"params", "frame", "pixel"}, local.Name) &&
			lua51.Field(s.vm.Globals, local.Name) == lua.LNil {
			s.warn(local.File, local.Line, fmt.Sprintf(`lumen cannot see a local %s; leave out "local"`, local.Name))
		}
	}
	if pixel := s.function("pixel"); pixel != nil {
		s.warnOfPixel(pixel)
	}
}

func (s *Show) warnOfPixel(pixel *lua.LFunction) {
	tree, file, ok := s.vm.Source(pixel)
	if !ok {
		return
	}
	fields := (*place).Names(nil)
	for _, use := range s.vm.ArgumentReads(pixel) {
		if !slices.Contains(fields, use.Field) {
			s.warn(use.File, use.Line,
				fmt.Sprintf("%s has no %q%s", use.Name, use.Field, suggest.Choose(use.Field, fields)))
		}
	}
	for _, r := range s.vm.Returns(pixel) {
		if slices.ContainsFunc(r.Exprs, is255) {
			s.warn(file, r.Line(), scaleAdvice)
			s.scale.done = true
		}
	}
	if n := len(tree.Stmts); n > 0 && len(s.vm.Returns(pixel)) == 0 && !s.vm.Mentions("pixels") {
		s.warn(file, tree.Stmts[n-1].Line(),
			"pixel returns nothing, so all is black; end it with a colour, as in: return hsv(p.x, 1, 1)")
	}
}

func is255(e ast.Expr) bool {
	number, ok := e.(*ast.NumberExpr)
	return ok && number.Value == "255"
}

func (s *Show) warn(file string, line int, message string) {
	said := slices.ContainsFunc(s.warnings, func(w *Error) bool { return w.Message == message })
	if message != "" && !said && len(s.warnings) < maxWarnings {
		s.warnings = append(s.warnings, s.explain(&lua51.Error{File: file, Line: line, Message: message}))
	}
}

// warnHere is warn for the line that is running.
func (s *Show) warnHere(message string) {
	at := s.vm.ErrorHere(message)
	s.warn(at.File, at.Line, message)
}

// slipInGlobal tells what is probably wrong with a use of a global, or returns "".
func (s *Show) slipInGlobal(use lua51.Use) string {
	const shortestName = 4 // any shorter one is a slip away from too many others
	value, own := lua51.Field(s.vm.Globals, use.Name), s.vm.Assigns(use.Name) || s.vm.Mentions("_G")
	switch {
	case use.AsList && use.Name == "pixels" && !own:
		return "pixels is not a list; use pixels.count and pixels.set(i, r, g, b)"
	case use.Field != "" && use.Name == "params":
		table := s.params.table
		if table != nil && lua51.Field(table, use.Field) == lua.LNil && lua51.Metatable(table) == nil {
			return fmt.Sprintf("params has no %q%s", use.Field, suggest.Choose(use.Field, s.params.names()))
		}
	case use.Field != "" && use.Name == "audio" && value == s.env.Addition("audio"):
		if measures := s.env.Members("audio"); !slices.Contains(measures, use.Field) {
			return fmt.Sprintf("audio has no %q%s", use.Field, suggest.Choose(use.Field, measures))
		}
	case value == lua.LNil && s.env.Addition(use.Name) != lua.LNil: // the show only tests it
	case value == lua.LNil && !own && len(use.Name) >= shortestName:
		if hint := suggest.Hint(use.Name, s.vm.Names()); hint != "" {
			return fmt.Sprintf("unknown name %q%s", use.Name, hint)
		}
	}
	return ""
}

// printWarnings prints the new ones after a frame, and leaves a line that has failed to its error.
func (s *Show) printWarnings() {
	for _, w := range s.warnings[s.warned:] {
		s.warned++
		if s.printer.out != nil && (s.err == nil || s.err.File != w.File || s.err.Line != w.Line) {
			s.printer.out("warning: " + w.Error())
		}
	}
}
