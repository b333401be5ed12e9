package lua51

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// A directive is one of C's printf conversions, such as %-08.3f.
type directive struct {
	flags     string
	width     int
	precision int // -1 if there is none
	verb      byte
}

func (vm *VM) stringFormat(L *lua.LState) int {
	var out strings.Builder
	for template, n := CheckString(L, 1), 1; ; {
		plain, rest, found := strings.Cut(template, "%")
		vm.write(&out, plain)
		if !found {
			return result(L, vm.newString(out.String()))
		}
		template, found = strings.CutPrefix(rest, "%")
		if found {
			vm.write(&out, "%")
			continue
		}
		n++
		if n > L.GetTop() {
			ArgError(L, n, "no value")
		}
		var d directive
		d, template = vm.cutDirective(L, rest)
		vm.Work(16)
		vm.write(&out, d.format(L, n))
	}
}

func (vm *VM) cutDirective(L *lua.LState, s string) (d directive, rest string) {
	number := func() int {
		after := strings.TrimLeft(rest, "0123456789")
		digits := rest[:len(rest)-len(after)]
		if len(digits) > 2 {
			vm.raise(L, "invalid format (width or precision too long)")
		}
		n, _ := strconv.Atoi(digits)
		rest = after
		return n
	}
	rest = strings.TrimLeft(s, "-+ #0")
	d.flags = s[:len(s)-len(rest)]
	if len(d.flags) > 5 {
		vm.raise(L, "invalid format (repeated flags)")
	}
	d.width, d.precision = number(), -1
	if after, ok := strings.CutPrefix(rest, "."); ok {
		rest = after
		d.precision = number()
	}
	if rest == "" || strings.IndexByte("cdiouxXeEfgGqs", rest[0]) < 0 {
		vm.raise(L, fmt.Sprintf("invalid option '%%%s' to 'format'", rest[:min(len(rest), 1)]))
	}
	d.verb = rest[0]
	return d, rest[1:]
}

func (d directive) has(flag string) bool { return strings.Contains(d.flags, flag) }

func (d directive) format(L *lua.LState, n int) string {
	switch d.verb {
	case 'q':
		escapes := strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)
		return `"` + escapes.Replace(CheckString(L, n)) + `"`
	case 's':
		s := CheckString(L, n)
		if d.precision >= 0 {
			s = s[:min(len(s), d.precision)]
		}
		return d.pad("", s, false)
	case 'c':
		return d.pad("", string([]byte{byte(CheckInt(L, n))}), false)
	case 'e', 'E', 'f', 'g', 'G':
		return d.float(CheckNumber(L, n))
	}
	return d.integer(CheckNumber(L, n))
}

func (d directive) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case d.has("+"):
		return "+"
	case d.has(" "):
		return " "
	}
	return ""
}

func (d directive) pad(prefix, body string, allowZeros bool) string {
	missing := max(d.width-len(prefix)-len(body), 0)
	switch {
	case d.has("-"):
		return prefix + body + strings.Repeat(" ", missing)
	case d.has("0") && allowZeros:
		return prefix + strings.Repeat("0", missing) + body
	}
	return strings.Repeat(" ", missing) + prefix + body
}

func (d directive) integer(x float64) string {
	signed := d.verb == 'd' || d.verb == 'i'
	bits := uint64(1 << 63) // what x86 makes of a number that does not fit
	if -(1<<63) <= x && x < 1<<63 {
		bits = uint64(int64(x))
	} else if !signed && 0 < x && x < 1<<64 {
		bits = uint64(x)
	}
	prefix, base := "", 10
	switch {
	case signed:
		prefix = d.sign(int64(bits) < 0)
		if prefix == "-" {
			bits = -bits
		}
	case d.verb == 'o':
		base = 8
	case d.verb != 'u':
		base = 16
		if d.has("#") && bits != 0 {
			prefix = "0x"
		}
	}
	digits := strconv.FormatUint(bits, base)
	if bits == 0 && d.precision == 0 {
		digits = ""
	}
	digits = strings.Repeat("0", max(d.precision-len(digits), 0)) + digits
	if base == 8 && d.has("#") && !strings.HasPrefix(digits, "0") {
		prefix = "0"
	}
	return d.cased(d.pad(prefix, digits, d.precision < 0))
}

func (d directive) float(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return d.cased(d.pad(d.sign(x < 0), FormatNumber(math.Abs(x)), false))
	}
	verb, precision := d.verb|0x20, d.precision
	if precision < 0 {
		precision = 6
	}
	if verb == 'g' {
		precision = max(precision, 1)
	}
	if verb == 'g' && d.has("#") { // keeps the trailing zeros, which only %e and %f do
		_, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', precision-1, 64), "e")
		if exponent, _ := strconv.Atoi(power); -4 <= exponent && exponent < precision {
			verb, precision = 'f', precision-1-exponent
		} else {
			verb, precision = 'e', precision-1
		}
	}
	digits := strconv.FormatFloat(math.Abs(x), verb, precision, 64)
	if d.has("#") && !strings.Contains(digits, ".") {
		point := strings.IndexByte(digits+"e", 'e')
		digits = digits[:point] + "." + digits[point:]
	}
	return d.cased(d.pad(d.sign(math.Signbit(x)), digits, true))
}

func (d directive) cased(s string) string {
	if d.verb < 'a' {
		return strings.ToUpper(s)
	}
	return s
}
