package control

import (
	"strings"
	"unicode"
)

// Words splits a line for [Parse]. The value of a parameter is all the rest of the line, since a text may have spaces.
// Double quotes round that value are dropped, so "" is an empty text.
func Words(line string) (words []string) {
	for {
		line = strings.TrimSpace(line)
		switch {
		case line == "":
			return words
		case awaitsParamValue(words):
			if len(line) > 1 && line[0] == '"' && strings.IndexByte(line[1:], '"') == len(line)-2 {
				line = line[1 : len(line)-1]
			}
			return append(words, line)
		}
		end := strings.IndexFunc(line+" ", unicode.IsSpace)
		words, line = append(words, line[:end]), line[end:]
	}
}

func awaitsParamValue(words []string) bool {
	if len(words) == 4 && strings.EqualFold(words[0], "zone") {
		words = words[2:]
	}
	return len(words) == 2 && strings.EqualFold(words[0], string(Param))
}
