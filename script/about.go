package script

import "strings"

// About returns the first paragraph of the comment that a show's source opens with, as one line.
func About(source string) string {
	source = strings.TrimLeft(source, "\ufeff \t\r\n")
	if strings.HasPrefix(source, "#!") {
		_, source, _ = strings.Cut(source, "\n")
		source = strings.TrimSpace(source)
	}
	block, isBlock := strings.CutPrefix(source, "--[[")
	if isBlock {
		source, _, _ = strings.Cut(block, "]]")
	}
	var words []string
	for line := range strings.Lines(source) {
		line = strings.TrimSpace(line)
		text := strings.TrimLeft(line, "-")
		if !isBlock && !strings.HasPrefix(line, "--") || strings.HasPrefix(text, "@") || text == "" && words != nil {
			break
		}
		words = append(words, strings.Fields(text)...)
	}
	return printable(strings.Join(words, " "))
}
