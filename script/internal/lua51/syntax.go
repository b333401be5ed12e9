package lua51

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

// Load compiles a chunk. The source has "\n" line endings.
func (vm *VM) Load(file, source string) (fn *lua.LFunction, err *Error) {
	if strings.HasPrefix(source, "#!") {
		source = "--" + source[2:]
	}
	body, parseErr := parse.Parse(strings.NewReader(source), file)
	if parseErr != nil {
		return nil, syntaxError(file, source, parseErr)
	}
	defer func() {
		if cause := recover(); cause != nil {
			var refused bool
			if err, refused = cause.(*Error); !refused {
				panic(cause)
			}
		}
	}()
	chunk := &ast.FunctionExpr{ParList: &ast.ParList{HasVargs: true}, Stmts: body}
	chunk.SetLine(1)
	proto := generate(vm, file, nil, chunk).proto
	vm.unbindExposed()
	return vm.factory.NewFunctionFromProto(proto), nil
}

// IsLocalFunction tells "local function f", which can call itself, from "local f = function", which cannot.
func IsLocalFunction(stmt *ast.LocalAssignStmt) bool {
	return stmt.LastLine() != 0 // the parser leaves no other trace
}

func syntaxError(file, source string, cause error) *Error {
	failure, ok := errors.AsType[*parse.Error](cause)
	if !ok {
		return &Error{file, 1, "syntax error: " + cause.Error()}
	}
	lines := strings.Split(strings.TrimRight(source, spaces), "\n")
	line, problem := failure.Pos.Line, failure.Message
	switch {
	case strings.HasPrefix(problem, "unterminated string") && line != parse.EOF:
		return &Error{file, line - 1, "this string has no closing quote"}
	case strings.HasPrefix(problem, "unterminated"), strings.HasPrefix(problem, "invalid multiline") && line == parse.EOF:
		return &Error{file, len(lines), "the file ends inside a string or a comment"}
	case problem == "invalid multiline comment":
		return &Error{file, line, `a comment cannot start with "--[=" unless it is a long one; put a space after "--"`}
	case line == parse.EOF:
		line, problem = len(lines), "the file ends too soon"+unclosed(file, source)
	case strings.HasPrefix(problem, "ambiguous"):
		return &Error{file, line, `a line that starts with "(" continues the one before; put ";" between them`}
	default:
		problem = fmt.Sprintf("syntax error near %q", near(lines, failure))
	}
	// A stray word is only noticed at the token after it, which may be on a later line.
	for at := min(line, len(lines)); at >= max(line-1, 1); at-- {
		if advice := dialectAdvice(lines[at-1], at < line); advice != "" {
			return &Error{file, at, advice}
		}
	}
	return &Error{file, line, problem}
}

// near returns the offending token, or the whole character of which the scanner has seen one byte.
func near(lines []string, failure *parse.Error) string {
	token, at := failure.Token, failure.Pos
	if len(token) == 1 && token[0] >= 0x80 && at.Line <= len(lines) && at.Column <= len(lines[at.Line-1]) {
		return string([]rune(lines[at.Line-1][at.Column-1:])[0])
	}
	return token[:min(len(token), 40)]
}

// unclosed names the innermost block or bracket that is still open at the end of the source.
func unclosed(file, source string) string {
	var open []ast.Token
	scanner, lexer := parse.NewScanner(strings.NewReader(source), file), &parse.Lexer{}
	for {
		token, err := scanner.Scan(lexer)
		if err != nil || token.Type == parse.EOF {
			break
		}
		switch token.Type {
		case parse.TFunction, parse.TIf, parse.TDo, parse.TRepeat, '(', '{', '[':
			open = append(open, token)
		case parse.TEnd, parse.TUntil, ')', '}', ']':
			open = open[:max(len(open)-1, 0)]
		}
	}
	if len(open) == 0 {
		return ""
	}
	last := open[len(open)-1]
	closer := map[string]string{"repeat": "until", "(": ")", "{": "}", "[": "]"}[last.Str]
	if closer == "" {
		closer = "end"
	}
	return fmt.Sprintf(": the %q on line %d has no %q", last.Str, last.Pos.Line, closer)
}

// dialectAdvice recognises what people bring along from other languages and from later versions of Lua.
func dialectAdvice(line string, wordsOnly bool) string {
	code := regexp.MustCompile(`"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|\[\[.*?\]\]|--.*`).ReplaceAllString(line, " _ ")
	for i, habit := range []struct{ pattern, advice string }{
		{`\bcontinue\b`, `Lua has no "continue"; put the rest of the loop inside an if`},
		{`^\s*(//|/\*)`, `a comment starts with "--" in Lua`},
		{`//`, `Lua 5.1 has no "//"; write math.floor(a / b), or "--" to start a comment`},
		{`!=`, `Lua has no "!="; write "~="`},
		{`(\+|-|\*|/|%|\.\.)=`, `Lua has no "$0"; write x = x $1 y`},
		{`\+\+`, `Lua has no "++"; write x = x + 1`},
		{`\*\*`, `Lua has no "**"; write a ^ b`},
		{`&&`, `Lua has no "&&"; write "and"`},
		{`\|\|`, `Lua has no "||"; write "or"`},
		{`!`, `Lua has no "!"; write "not"`},
		{`<\s*(const|close)\s*>`, `Lua 5.1 has no "<$1>"; leave it out`},
		{`<<`, `Lua 5.1 has no "<<"; write a * 2^n`},
		{`>>`, `Lua 5.1 has no ">>"; write math.floor(a / 2^n)`},
		{`&`, `Lua 5.1 has no bitwise "&"; for the low n bits write a % 2^n`},
		{`(\||~)([^=]|$)`, `Lua 5.1 has no bitwise "$1"; use arithmetic, such as r * 65536 + g * 256 + b`},
		{`\?`, `Lua has no "?:"; write condition and a or b`},
		{`\b(if|elseif|while|until)\b[^{]*?[^=~<>]=[^=].*\b(then|do)\b`, `"=" assigns; write "==" to compare`},
		{`[“”‘’]`, `these are typographic quotes; write plain " or '`},
	} {
		pattern := regexp.MustCompile(habit.pattern)
		if match := pattern.FindStringSubmatchIndex(code); match != nil && (i == 0 || !wordsOnly) {
			return string(pattern.ExpandString(nil, habit.advice, code, match))
		}
	}
	return ""
}
