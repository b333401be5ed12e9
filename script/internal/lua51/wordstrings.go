package lua51

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/script/internal/unboxed"
)

// This file has what native code does with strings often enough that a call of the library would be too slow.

// Text returns the string that a word is.
func (w *Words) Text(word unboxed.Word) string {
	return string(w.references[uint32(word)].value.(lua.LString))
}

// StringMeta returns the metatable of all strings.
func (w *Words) StringMeta() unboxed.Word { return w.Word(w.vm.stringMeta) }

// Substring is string.sub.
func (w *Words) Substring(word unboxed.Word, first, last int) unboxed.Word {
	text := w.Text(word)
	from, to := span(len(text), first, last)
	if to-from != 1 {
		return w.shared(text[from:to])
	}
	if w.characters[text[from]] == 0 {
		w.characters[text[from]] = w.Keep(w.Word(w.vm.newString(text[from:to])))
	}
	return w.characters[text[from]]
}

// shared returns the word of a text. It makes no copy of a short one that has a word already.
func (w *Words) shared(text string) unboxed.Word {
	if len(text) < sharedString {
		if word, ok := w.strings[lua.LString(text)]; ok {
			return word
		}
	}
	return w.Word(w.vm.newString(text))
}

// Byte is string.byte for one position. It returns Nil in place of no result.
func (w *Words) Byte(word unboxed.Word, at int) unboxed.Word {
	text := w.Text(word)
	if from, to := span(len(text), at, at); from < to {
		return unboxed.Int(int(text[from]))
	}
	return unboxed.Nil
}

// ParseInBase is tonumber for a string, and a base from 2 to 36 other than 10.
func (w *Words) ParseInBase(word unboxed.Word, base int) unboxed.Word {
	if x, ok := w.vm.parseInBase(w.Text(word), base); ok {
		return unboxed.Number(x)
	}
	return unboxed.Nil
}

// Concatenate joins strings and numbers, and fails on anything else.
func (w *Words) Concatenate(parts []unboxed.Word) (joined unboxed.Word, ok bool) {
	text := w.text[:0]
	for _, part := range parts {
		switch {
		case part.IsNumber():
			text = appendNumber(text, part.Float())
		case part.IsString():
			text = append(text, w.Text(part)...)
			w.vm.checkLength(len(text))
		default:
			return 0, false
		}
	}
	if len(text) < sharedString {
		w.text = text
		if joined, ok := w.strings[lua.LString(text)]; ok {
			return joined, true
		}
	}
	w.vm.chargeString(len(text))
	return w.Word(lua.LString(text)), true
}
