package draft

import (
	"context"
	"fmt"
	"time"

	"github.com/lumen-lights/lumen/internal/config"
	"github.com/lumen-lights/lumen/internal/control"
)

const (
	// patience is how long a frame may have taken before a newer draft cancels it. An ordinary frame is better waited
	// for, since a new worker must start and read the config.
	patience = 80 * time.Millisecond
	// timeLimit ends a frame that the show's own budgets have not.
	timeLimit = 20 * time.Second
)

// A Session previews the drafts of one editor.
type Session struct {
	setup setup
	start func(setup) (worker, error)

	worker  worker
	ready   bool     // the worker has read the config
	draft   *Draft   // the newest
	loaded  *Draft   // the one that the worker has
	failure error    // why the newest draft has no worker
	waiting *Request // the newest that the worker has not been given
	working *Request
	overdue bool // working has taken longer than patience

	patienceEnds, timeEnds <-chan time.Time
}

// A worker answers one request at a time.
type worker interface {
	ask(Request)
	// answers gives an empty message when the worker is ready, and is closed when it has ended.
	answers() <-chan []byte
	// stop ends the worker, and returns what had gone wrong with it.
	stop() error
}

// NewSession returns a session on the layout of a zone, or of the whole install if zone is empty. Its pictures are of
// the shown pixels, which count from 1.
func NewSession(cfg *config.Config, zone string, shown []int32) *Session {
	return &Session{
		setup: setup{
			Path: cfg.Path, Text: cfg.Text, Sheets: cfg.Sheets(), Folder: cfg.Studio.Editor.Folder,
			Zone: zone, Shown: shown,
		},
		start: startProcess,
	}
}

// Run answers requests until ctx ends or send fails. A request gets no answer if a newer one overtakes it.
func (s *Session) Run(ctx context.Context, requests <-chan Request, send func(message []byte) error) error {
	defer func() { _ = s.stopWorker() }()
	for {
		var answers <-chan []byte
		if s.worker != nil {
			answers = s.worker.answers()
		}
		var message []byte
		select {
		case <-ctx.Done():
			return ctx.Err()
		case request := <-requests:
			s.queue(request)
		case answer, alive := <-answers:
			message = answer
			s.ready, s.overdue, s.patienceEnds, s.timeEnds = true, false, nil, nil
			if alive {
				s.working = nil
			} else {
				s.fail(fmt.Errorf("the preview has stopped: %w", s.stopWorker()))
			}
		case <-s.patienceEnds:
			s.overdue = true
		case <-s.timeEnds:
			_ = s.stopWorker()
			s.fail(fmt.Errorf("the preview was stopped, since one frame took over %v", timeLimit))
		}
		for _, message := range [][]byte{message, s.proceed()} {
			if len(message) == 0 {
				continue
			}
			if err := send(message); err != nil {
				return err
			}
		}
	}
}

func (s *Session) queue(request Request) {
	if request.Draft != nil {
		s.draft, s.failure = request.Draft, nil
	}
	s.waiting = &request
}

// fail lays the end of the worker to the newest draft, unless that has not been tried yet.
func (s *Session) fail(err error) {
	if s.working == nil || s.loaded == s.draft {
		s.failure = err
	}
	if s.waiting == nil {
		s.waiting = s.working
	}
	s.working = nil
}

// proceed brings the waiting request nearer to its answer. It returns the answer if no worker can give one.
func (s *Session) proceed() []byte {
	if s.waiting == nil {
		return nil
	}
	if s.overdue && s.draft != s.loaded {
		_ = s.stopWorker()
		s.working = nil
	}
	if s.worker == nil && s.failure == nil {
		s.worker, s.failure = s.start(s.setup)
		s.loaded = nil
	}
	switch {
	case s.failure != nil:
		answer := Answer{ID: s.waiting.ID, Error: &control.Problem{Message: s.failure.Error()}}
		s.waiting = nil
		return answer.encode(nil)
	case s.ready && s.working == nil:
		s.working, s.waiting = s.waiting, nil
		if s.loaded != s.draft {
			s.working.Draft, s.loaded = s.draft, s.draft
		}
		s.patienceEnds, s.timeEnds = time.After(patience), time.After(timeLimit)
		s.worker.ask(*s.working)
	}
	return nil
}

func (s *Session) stopWorker() (err error) {
	if s.worker != nil {
		err = s.worker.stop()
	}
	s.worker, s.ready, s.overdue, s.patienceEnds, s.timeEnds = nil, false, false, nil, nil
	return err
}
