package suite

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lumen-lights/lumen/internal/files/atomicfile"
)

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr,omitempty"`
	Time     string      `xml:"time,attr"`
	Cases    []junitCase `xml:"testcase"`
	Out      string      `xml:"system-out,omitempty"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitMessage `xml:"failure"`
	Skipped *junitMessage `xml:"skipped"`
	Out     string        `xml:"system-out,omitempty"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes results in the XML that CI servers read.
func WriteJUnit(path string, results []Result, stale []Stale) error {
	seconds := func(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }
	all := junitSuite{Name: "lumen", Tests: len(results)}
	var took time.Duration
	for _, result := range results {
		c := junitCase{Name: result.Name, Class: "lumen.golden", Time: seconds(result.Took)}
		switch text := strings.Join(result.Details(), "\n"); result.Outcome {
		case Failed:
			c.Failure = &junitMessage{result.Details()[0], text}
			all.Failures++
		case Missing:
			c.Skipped = &junitMessage{Message: "it has no golden"}
			all.Skipped++
		default:
			c.Out = text
		}
		all.Cases, took = append(all.Cases, c), took+result.Took
	}
	for _, file := range stale {
		all.Out += fmt.Sprintf("%s is stale: %s\n", file.Path, file.Why)
	}
	all.Time = seconds(took)
	data, err := xml.MarshalIndent(struct {
		XMLName  xml.Name   `xml:"testsuites"`
		Tests    int        `xml:"tests,attr"`
		Failures int        `xml:"failures,attr"`
		Suite    junitSuite `xml:"testsuite"`
	}{Tests: all.Tests, Failures: all.Failures, Suite: all}, "", "  ")
	if err != nil {
		return err
	}
	_ = os.MkdirAll(filepath.Dir(path), 0o777) // writing reports a failure
	return atomicfile.WriteBytes(path, []byte(xml.Header+string(data)+"\n"))
}
