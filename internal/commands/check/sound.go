package check

import (
	"fmt"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/files/wav"
)

// checkSound reads the headers of the config's WAV files. A live source is left to `lumen doctor`.
func (c *checker) checkSound() {
	switch audio := c.cfg.Audio; audio.Source {
	case "":
		for _, rule := range c.cfg.Rules {
			if strings.HasPrefix(rule.Input, "audio.") {
				c.warn(fmt.Sprintf("%s: the rule follows %s, but sound is off; add [audio]", rule.Where, rule.Input))
			}
		}
	case config.AudioFile:
		if file := c.readSound(audio.Where, audio.Path); file != nil {
			c.printOnce(c.report, fmt.Sprintf("sound: %s, %v at %d Hz, in a loop",
				audio, file.Length.Round(time.Millisecond), file.Rate))
		}
	default:
		c.printOnce(c.report, fmt.Sprintf("sound: %s, which `lumen doctor` tries", audio))
	}
	for _, test := range c.cfg.Tests.Cases {
		if test.Audio != "" {
			c.readSound(test.Where, test.Audio)
		}
	}
}

// readSound returns the file, closed again, or nil if it is of no use.
func (c *checker) readSound(where, path string) *wav.File {
	file, err := wav.Open(path)
	if err == nil {
		err = file.Close()
	}
	c.fail(config.Cite(where, err))
	return file
}
