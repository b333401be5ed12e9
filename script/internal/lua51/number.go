package lua51

import (
	"errors"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

const spaces = " \t\n\v\f\r"

// ParseNumber reads a numeral, or a string that is used as a number, as C's strtod does.
func ParseNumber(s string) (float64, bool) {
	s = strings.Trim(s, spaces)
	if strings.Contains(s, "_") {
		return 0, false
	}
	if strings.ContainsAny(s, "xX") && !strings.ContainsAny(s, "pP") {
		s += "p0" // Go insists on an exponent
	}
	x, err := strconv.ParseFloat(s, 64)
	return x, err == nil || errors.Is(err, strconv.ErrRange)
}

// ToNumber returns the number that arithmetic would take v for.
func ToNumber(v lua.LValue) (float64, bool) {
	switch v := v.(type) {
	case lua.LNumber:
		return float64(v), true
	case lua.LString:
		return ParseNumber(string(v))
	}
	return 0, false
}

func (vm *VM) toNumber(v lua.LValue) (float64, bool) {
	if s, ok := v.(lua.LString); ok {
		vm.Work(len(s))
	}
	return ToNumber(v)
}

// FormatNumber returns tostring(x). NaN has no sign, since that differs between processors.
func FormatNumber(x float64) string { return string(appendNumber(make([]byte, 0, 24), x)) }

func appendNumber(text []byte, x float64) []byte {
	switch {
	case float64(int32(x)) == x && x != 0:
		return strconv.AppendInt(text, int64(x), 10)
	case math.IsNaN(x):
		return append(text, "nan"...)
	case math.IsInf(x, 1):
		return append(text, "inf"...)
	case math.IsInf(x, -1):
		return append(text, "-inf"...)
	}
	return strconv.AppendFloat(text, x, 'g', 14, 64)
}

func toString(v lua.LValue) (string, bool) {
	switch v := v.(type) {
	case lua.LString:
		return string(v), true
	case lua.LNumber:
		return FormatNumber(float64(v)), true
	}
	return "", false
}
