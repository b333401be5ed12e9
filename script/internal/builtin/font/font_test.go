package font

import (
	"bytes"
	"strings"
	"testing"
	"unicode"
)

func sketch(line *Line) string {
	var b strings.Builder
	for row := range line.Height {
		b.WriteByte('\n')
		for column := range line.Width {
			b.WriteByte(".#"[int(line.Ink(column, row)+0.5)])
		}
	}
	return b.String()
}

func draw(text string) string { return sketch(Standard().Set(text)) }

func columns(text string) []byte { return Standard().Set(text).bits }

func TestTheSmallFont(t *testing.T) {
	const want = `
#.#.###....#.#.###.####
#.#..#.........#...#..#
###..#.....#.#.##..#..#
#.#..#.....#.#.#...#..#
#.#.###....###.###.####`
	if line := Small().Set("Hi üé漢"); sketch(line) != want || string(line.Missing) != "漢" {
		t.Errorf("got%s\nwithout %q; want%s", sketch(line), string(line.Missing), want)
	}
	seen := map[string]rune{sketch(Small().Set("漢")): '漢'}
	for r := '!'; r <= '~'; r++ {
		picture := sketch(Small().Set(string(r)))
		if other, taken := seen[picture]; taken && other != unicode.ToUpper(r) {
			t.Errorf("%c looks like %c:%s", r, other, picture)
		}
		seen[picture] = r
	}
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
	box := columns("\uFFFD")
	for _, r := range "zażółćgęśląjaźńŁpřílišžluťoučkýkůňőűİığşțœ€„“…" +
		"съешьещёэтихмягкихфранцузскихбулокдавыпейжечаюїєґ" +
		"ξεσκεπάζωτηνψυχοφθόραβδελυγμίας" {
		if bytes.Equal(columns(string(r)), box) {
			t.Errorf("%c is drawn as a box", r)
		}
	}
}

func TestSpellingsThatLookAlike(t *testing.T) {
	for text, want := range map[string]string{
		"e\u0301": "é", "a\tb\n": "a b ", "\uFEFFa\u00ad": "a", "ﬁ½": "fi1/2", "❤\uFE0F": "♥", "漢\xff": "\uFFFD\uFFFD",
		"": "",
	} {
		if !bytes.Equal(columns(text), columns(want)) {
			t.Errorf("%q is not drawn like %q:%s", text, want, draw(text))
		}
	}
}

func TestEveryCharacterCanBeSet(t *testing.T) {
	for r := rune(0); r < 0x11000; r++ {
		if n := len(columns(string(r))); n > 120 {
			t.Errorf("%U is %d columns wide", r, n)
		}
	}
}
