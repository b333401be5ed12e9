package logging

import (
	"context"
	"io"
	"log/slog"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// textHandler writes for people. Unlike slog's, it leaves the quotes in an error message readable.
type textHandler struct {
	w       io.Writer
	journal bool
	group   string
	attrs   []string
}

func (h *textHandler) Enabled(_ context.Context, level slog.Level) bool {
	return level >= slog.LevelInfo
}

func (h *textHandler) Handle(_ context.Context, record slog.Record) error {
	priority, label := "<6>", ""
	if record.Level >= slog.LevelError {
		priority, label = "<3>", "error: "
	} else if record.Level >= slog.LevelWarn {
		priority, label = "<4>", "warning: "
	}
	line := record.Time.Format(time.TimeOnly) + " "
	if h.journal {
		line = priority
	}
	attrs := slices.Clone(h.attrs)
	record.Attrs(func(attr slog.Attr) bool {
		attrs = append(attrs, h.format(attr))
		return true
	})
	line += label + record.Message
	if len(attrs) > 0 {
		line += " (" + strings.Join(attrs, ", ") + ")"
	}
	_, err := io.WriteString(h.w, Printable(line)+"\n")
	return err
}

func (h *textHandler) format(attr slog.Attr) string {
	return h.group + attr.Key + ": " + attr.Value.Resolve().String()
}

func (h *textHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	with := *h
	for _, attr := range attrs {
		with.attrs = append(slices.Clip(with.attrs), h.format(attr))
	}
	return &with
}

func (h *textHandler) WithGroup(name string) slog.Handler {
	with := *h
	with.group += name + "."
	return &with
}

// Printable escapes what could forge a line of a log or steer a terminal.
func Printable(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) || r == '\t' || unicode.Is(unicode.Join_Control, r) { // Persian and emoji need joiners
			escaped.WriteRune(r)
		} else {
			escaped.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return escaped.String()
}

// OneLine is Printable for a show's own words, in which a line break only parts two of them.
func OneLine(text string) string { return Printable(strings.ReplaceAll(text, "\n", " ")) }
