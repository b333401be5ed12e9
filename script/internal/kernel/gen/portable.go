//go:build generate

package main

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/lumen-lights/lumen/script/internal/op"
)

// goSyntax spells each operation in Go. The conversion around a product stops it from being fused with a sum.
var goSyntax = map[op.Code]string{
	op.Add: "(%s + %s)", op.Sub: "(%s - %s)", op.Mul: "float64(%s * %s)", op.Div: "(%s / %s)",
	op.Min: "lesser(%s, %s)", op.Max: "greater(%s, %s)", op.Pow: "portable.Pow(%s, %s)",
	op.Atan2: "portable.Atan2(%s, %s)",
	op.Neg:   "-%s", op.Abs: "math.Abs(%s)", op.Floor: "math.Floor(%s)", op.Ceil: "math.Ceil(%s)",
	op.Sqrt: "math.Sqrt(%s)",
	op.Exp:  "portable.Exp(%s)", op.Log: "portable.Log(%s)", op.Slot: "op.ToSlot(%s)", op.Copy: "%s",
	op.Less: "%s < %s", op.LessEq: "%s <= %s", op.Equal: "%s == %s", op.Same: "%s == %s",
	op.Boxed:      "%s>>48 == op.BoxTag",
	op.BitAnd:     "op.FromBit(op.ToBit(%s) & op.ToBit(%s))",
	op.BitOr:      "op.FromBit(op.ToBit(%s) | op.ToBit(%s))",
	op.BitXor:     "op.FromBit(op.ToBit(%s) ^ op.ToBit(%s))",
	op.ShiftLeft:  "op.FromBit(op.ToBit(%s) << (op.ToBit(%s) & 31))",
	op.ShiftRight: "op.FromBit(op.ToBit(%s) >> (op.ToBit(%s) & 31))",
	op.Select:     "choose(%s, %s, %s)",
}

// wholeColumn names the functions that have a loop of their own.
var wholeColumn = map[op.Code]string{op.Sin: "portable.Sines", op.Cos: "portable.Cosines"}

func writePortable(w *bytes.Buffer, list []*shape) {
	w.WriteString(`package kernel

import (
	"math"

	"github.com/lumen-lights/lumen/internal/base/portable"
	"github.com/lumen-lights/lumen/script/internal/op"
)

func portableKernels() []Kernel {
	return []Kernel{
`)
	for _, s := range list {
		fmt.Fprintf(w, "{Name: %q, Formula: %s, Run: go%s},\n", s.text, s.formula(s.root), s.name())
	}
	w.WriteString("}\n}\n")
	for _, s := range list {
		fmt.Fprintf(w, "\n// %s\nfunc go%s(n int, o *Operands) {\n", s.text, s.name())
		s.writeBody(w)
		w.WriteString("}\n")
	}
}

func (s *shape) formula(t *term) string {
	switch slot := s.slot(t); {
	case slot >= 0 && s.scalar[t.name]:
		return fmt.Sprintf("uniform(%d)", slot)
	case slot >= 0:
		return fmt.Sprintf("varying(%d)", slot)
	case t.args == nil:
		return "literal(" + t.name + ")"
	}
	text := "apply(op." + t.name
	for _, arg := range t.args {
		text += ", " + s.formula(arg)
	}
	return text + ")"
}

// writeWholeColumn works out the argument first, if that is an operation.
func (s *shape) writeWholeColumn(w *bytes.Buffer, function string) {
	if s.root.args[0].args == nil {
		fmt.Fprintf(w, "%s((*o.Out)[:n], (*o.In[0])[:n])\n", function)
		return
	}
	inner := *s
	inner.root = s.root.args[0]
	w.WriteString("var argument Column\nto := &argument\n")
	fmt.Fprintf(w, "go%s(n, &Operands{Out: &to, In: o.In})\n%s((*o.Out)[:n], argument[:n])\n", inner.name(), function)
}

func (s *shape) writeBody(w *bytes.Buffer) {
	code := s.root.code()
	if name, ok := wholeColumn[code]; ok {
		s.writeWholeColumn(w, name)
		return
	}
	// Taking a slice checks each pointer once, outside the loop.
	view := ""
	if code == op.Select || code == op.Same || code == op.Boxed || code == op.Copy {
		view = ".integers()"
	}
	names, values := []string{"out"}, []string{"(*o.Out)" + view + "[:]"}
	if code.GivesCond() {
		values[0] = "(*o.Out).Mask()"
	}
	for slot, name := range s.operands {
		access := view + "[:]"
		if isMask(name) {
			access = ".Mask()"
		} else if s.scalar[name] {
			access = view + "[0]"
		}
		names, values = append(names, name), append(values, fmt.Sprintf("(*o.In[%d])%s", slot, access))
	}
	fmt.Fprintf(w, "%s := %s\n", strings.Join(names, ", "), strings.Join(values, ", "))

	// Go does not unroll loops. The masked index shows it that no bounds check is needed.
	unroll := 8
	if strings.Count(s.root.String(), "[") > 2 || elementary(code, nil) != nil {
		unroll = 4
	}
	if code.GivesCond() {
		w.WriteString("var word uint64\n")
	}
	fmt.Fprintf(w, "for next := 0; next < n; next += %d {\ni := uint(next) & %d\n", unroll, lanes-unroll)
	switch {
	case code.GivesCond():
		w.WriteString("var set uint64\n")
		for lane := unroll - 1; lane >= 0; lane-- {
			fmt.Fprintf(w, "set = set*2 + bit(%s)\n", s.goLane(w, lane))
		}
		w.WriteString("word = word&(1<<(i%64)-1) | set<<(i%64)\nout[i/64] = word\n")
	default:
		for _, name := range s.operands {
			if isMask(name) {
				fmt.Fprintf(w, "%s := %[1]s[i/64] >> (i %% 64)\n", name)
			}
		}
		for lane := range unroll {
			fmt.Fprintf(w, "out[i+%d] = %s\n", lane, s.goLane(w, lane))
		}
	}
	w.WriteString("}\n")
}

// goLane returns the formula for one lane, after declaring a variable for each operation that it has twice.
func (s *shape) goLane(w *bytes.Buffer, lane int) string {
	seen, named := map[string]bool{}, map[string]string{}
	var visit func(t *term)
	visit = func(t *term) {
		switch key := t.String(); {
		case !seen[key]:
			seen[key] = true
			for _, arg := range t.args {
				visit(arg)
			}
		case t.args != nil && named[key] == "":
			name := fmt.Sprintf("%c%d", 'p'+len(named), lane)
			fmt.Fprintf(w, "%s := %s\n", name, s.goExpr(t, lane, named))
			named[key] = name
		}
	}
	visit(s.root)
	return s.goExpr(s.root, lane, named)
}

func (s *shape) goExpr(t *term, lane int, named map[string]string) string {
	switch {
	case named[t.String()] != "":
		return named[t.String()]
	case t.args != nil:
		var args []any
		for _, arg := range t.args {
			args = append(args, s.goExpr(arg, lane, named))
		}
		return fmt.Sprintf(goSyntax[t.code()], args...)
	case isMask(t.name):
		return fmt.Sprintf("%s&%d", t.name, 1<<lane)
	case s.slot(t) >= 0 && !s.scalar[t.name]:
		return fmt.Sprintf("%s[i+%d]", t.name, lane)
	}
	return t.name
}
