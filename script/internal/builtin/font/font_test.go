package font

import (
	"bytes"
	"strings"
	"testing"
	"unicode"
)

func draw(text string) string {
	var b strings.Builder
	for row := range Height {
		b.WriteByte('\n')
		for _, dots := range Columns(text) {
			b.WriteByte(".#"[dots>>row&1])
		}
	}
	return b.String()
}

func TestALineIsSetWithItsAccents(t *testing.T) {
	const want = `
#...#..#......#.#...#.#......
#...#........................
#...#.##.....#...#..###...###
#####..#.....#...#.#...#.#...
#...#..#.....#...#.#####.#...
#...#..#.....#...#.#.....#...
#...#.###.....###...###...###
..........................##.`
	if got := draw("Hi Üëç"); got != want {
		t.Errorf("got%s\nwant%s", got, want)
	}
}

func TestLatin1IsCompleteAndTellsLettersApart(t *testing.T) {
	seen := map[string]rune{draw("\uFFFD"): unicode.ReplacementChar}
	for r := '!'; r <= 'ÿ'; r++ {
		if !unicode.IsPrint(r) {
			continue
		}
		picture := draw(string(r))
		// A shortened capital O with an accent is the small one.
		other, taken := seen[picture]
		shortened := r > unicode.MaxASCII && unicode.ToLower(other) == r
		if taken && !shortened || !strings.Contains(picture, "#") {
			t.Errorf("%c looks like %c:%s", r, other, picture)
		}
		seen[picture] = r
	}
}

func TestEuropeanTextHasNoBoxes(t *testing.T) {
	box := Columns("\uFFFD")
	for _, r := range "zażółćgęśląjaźńŁpřílišžluťoučkýkůňőűİığşțœ€„“…" + "съешьещёэтихмягкихфранцузскихбулокдавыпейжечаюїєґ" + "ξεσκεπάζωτηνψυχοφθόραβδελυγμίας" {
		if bytes.Equal(Columns(string(r)), box) {
			t.Errorf("%c is drawn as a box", r)
		}
	}
}

func TestSpellingsThatLookAlike(t *testing.T) {
	for text, want := range map[string]string{
		"e\u0301": "é", "a\tb\n": "a b ", "\uFEFFa\u00ad": "a", "ﬁ½": "fi1/2", "❤\uFE0F": "♥", "漢\xff": "\uFFFD\uFFFD", "": "",
	} {
		if !bytes.Equal(Columns(text), Columns(want)) {
			t.Errorf("%q is not drawn like %q:%s", text, want, draw(text))
		}
	}
}

func TestEveryCharacterCanBeSet(t *testing.T) {
	for r := rune(0); r < 0x11000; r++ {
		if n := len(Columns(string(r))); n > 120 {
			t.Errorf("%U is %d columns wide", r, n)
		}
	}
}
