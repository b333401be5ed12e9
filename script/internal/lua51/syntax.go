package lua51

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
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
	if err := checkEscapes(file, source); err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil {
			var refused bool
			err, refused = cause.(*Error)
			if !refused {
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

// checkEscapes refuses "\256" and above, which the scanner takes modulo 256.
func checkEscapes(file, source string) *Error {
	if !strings.Contains(source, `\`) {
		return nil
	}
	lines := strings.SplitAfter(source, "\n")
	starts := make([]int, len(lines)+1)
	for i, line := range lines {
		starts[i+1] = starts[i] + len(line)
	}
	for token := range tokens(file, source) {
		if token.Type != parse.TString {
			continue
		}
		text := source[starts[token.Pos.Line-1]+token.Pos.Column-1:]
		for i := 1; text[0] != '[' && text[i] != text[0]; i++ {
			if text[i] != '\\' {
				continue
			}
			i++
			digits := text[i:min(i+3, len(text))]
			if len(digits) == 3 && strings.Trim(digits, "0123456789") == "" && digits > "255" {
				line := token.Pos.Line + strings.Count(text[:i], "\n")
				const problem = `" is too large: an escape is a byte in decimal, up to "\255"`
				return &Error{file, line, `"\` + digits + problem}
			}
		}
	}
	return nil
}

// tokens scans a source up to its end or its first fault.
func tokens(file, source string) iter.Seq[ast.Token] {
	return func(yield func(ast.Token) bool) {
		scanner, lexer := parse.NewScanner(strings.NewReader(source), file), &parse.Lexer{}
		for {
			if token, err := scanner.Scan(lexer); err != nil || token.Type == parse.EOF || !yield(token) {
				return
			}
		}
	}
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
	case strings.HasPrefix(problem, "unterminated"),
		strings.HasPrefix(problem, "invalid multiline") && line == parse.EOF:
		return &Error{file, len(lines), "the file ends inside a string or a comment"}
	case problem == "invalid multiline comment":
		return &Error{file, line, `a comment cannot start with "--[=" unless it is a long one; put a space after "--"`}
	case line == parse.EOF:
		line, problem = len(lines), "the file ends too soon"+unclosed(file, source)
	case strings.HasPrefix(problem, "ambiguous"):
		return &Error{file, line, `a line that starts with "(" continues the one before; put ";" between them`}
	default:
		problem = fmt.Sprintf("syntax error near %q", near(lines, failure)) + missingKeyword(file, source, failure.Pos)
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
	for token := range tokens(file, source) {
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

// missingKeyword names the if, for or while whose "then" or "do" should have come before a statement at a place.
func missingKeyword(file, source string, at ast.Position) string {
	var opener ast.Token
	var wanted string
	for token := range tokens(file, source) {
		if token.Pos.Line == at.Line && token.Pos.Column+len(token.Str) > at.Column || token.Pos.Line > at.Line {
			starters := []int{
				parse.TIdent, parse.TReturn, parse.TLocal, parse.TIf, parse.TFor, parse.TWhile, parse.TBreak,
				parse.TDo, parse.TThen, '{',
			}
			if wanted != "" && slices.Contains(starters, token.Type) {
				return fmt.Sprintf("; the %q on line %d needs a %q", opener.Str, opener.Pos.Line, wanted)
			}
			break
		}
		switch token.Type {
		case parse.TIf, parse.TElseIf:
			opener, wanted = token, "then"
		case parse.TFor, parse.TWhile:
			opener, wanted = token, "do"
		case parse.TThen, parse.TDo:
			wanted = ""
		}
	}
	return ""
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
		{`[\x{a0}\x{2000}-\x{200d}\x{202f}\x{3000}\x{feff}]`,
			`this line has a special space, as pasted from a web page; type it again`},
		{`[−–—]`, `"$0" is a typographic dash; write a plain "-"`},
		{"^\\s*```", "remove the ``` lines that came along with the code"},
		{`\bfunction\b[^(]*\([^)]*\)\s*\{`, `Lua has no braces round a block; leave out "{", and write "end" for "}"`},
	} {
		pattern := regexp.MustCompile(habit.pattern)
		if match := pattern.FindStringSubmatchIndex(code); match != nil && (i == 0 || !wordsOnly) {
			return string(pattern.ExpandString(nil, habit.advice, code, match))
		}
	}
	return ""
}
