package suite

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/lumen-lights/lumen/internal/goldens/recording"
	"github.com/lumen-lights/lumen/internal/goldens/review"
)

// Opts are the options of a check or an update.
type Opts struct {
	Status    io.Writer // takes the progress of long work, if not nil
	Clips     bool      // gather what an HTML report plays
	NoPicture bool      // draw no *.diff.png
}

// An Outcome is how a test ended.
type Outcome string

// The outcomes, as they are printed.
const (
	Passed    Outcome = "ok"
	Failed    Outcome = "FAIL"
	Missing   Outcome = "missing"
	Recorded  Outcome = "recorded"
	Updated   Outcome = "updated"
	Unchanged Outcome = "unchanged"
)

// A Result tells how a test went.
type Result struct {
	Name, Path string
	Size       string // such as "120 frames"
	Outcome    Outcome
	Verdict    review.Verdict
	Remedy     string // what to do about a failure; may be empty
	Took       time.Duration

	started time.Time
}

// Details returns the lines for a terminal, the gist first.
func (r Result) Details() []string {
	if r.Remedy == "" {
		return r.Verdict.Details()
	}
	return append(r.Verdict.Details(), r.Remedy)
}

func (r Result) ended(outcome Outcome) Result {
	r.Outcome, r.Took = outcome, time.Since(r.started)
	r.Verdict.Name, r.Verdict.Status = r.Path, string(outcome)
	r.Verdict.Passed = outcome == Passed || outcome == Unchanged
	return r
}

func (r Result) failed(cause string) Result {
	r.Verdict.Lines = []string{cause}
	return r.ended(Failed)
}

func (r Result) judged(verdict review.Verdict, command string) Result {
	r.Verdict = verdict
	if verdict.Passed {
		return r.ended(Passed)
	}
	r.Remedy = fmt.Sprintf("if the change is meant, accept it with `%s`", command)
	return r.ended(Failed)
}

// unreadable ends a check whose golden did not open.
func (r Result) unreadable(err error, command string, optional bool) Result {
	switch {
	case errors.Is(err, fs.ErrNotExist) && optional:
		return r.ended(Missing)
	case errors.Is(err, fs.ErrNotExist):
		return r.failed(fmt.Sprintf("%s: the golden is missing; record it with `%s`", r.Path, command))
	case !errors.Is(err, recording.ErrNewer) && !errors.Is(err, fs.ErrPermission):
		r.Remedy = fmt.Sprintf("restore it from version control, or record it again with `%s`", command)
	}
	return r.failed(err.Error())
}

// tooNew ends an update that would replace the work of a later lumen.
func (r Result) tooNew(err error) Result {
	return r.failed(err.Error() + ", or delete it to record it anew")
}
