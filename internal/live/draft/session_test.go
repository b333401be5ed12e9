package draft

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// A fakeWorker answers at once, unless its draft is "hang" or "crash".
type fakeWorker struct {
	messages chan []byte
	text     string
	stopped  bool
}

func (w *fakeWorker) ask(request Request) {
	if request.Draft != nil {
		w.text = request.Draft.Text
	}
	switch w.text {
	case "hang":
	case "crash":
		close(w.messages)
	default:
		w.messages <- Answer{ID: request.ID, Printed: []string{w.text}}.encode(nil)
	}
}

func (w *fakeWorker) answers() <-chan []byte { return w.messages }

func (w *fakeWorker) stop() error {
	w.stopped = true
	return errors.New("signal: killed")
}

type sessionRig struct {
	t        *testing.T
	requests chan Request
	answers  chan Answer
	workers  []*fakeWorker
}

// withSession runs a test on a fake clock, and checks that no worker outlives the session.
func withSession(t *testing.T, test func(*sessionRig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &sessionRig{t: t, requests: make(chan Request), answers: make(chan Answer, 10)}
		session := &Session{start: func(setup) (worker, error) {
			w := &fakeWorker{messages: make(chan []byte, 1)}
			w.messages <- nil
			r.workers = append(r.workers, w)
			return w, nil
		}}
		ctx, stop := context.WithCancel(t.Context())
		go func() {
			_ = session.Run(ctx, r.requests, func(message []byte) error {
				var answer Answer
				err := json.Unmarshal(message[lengthSize:], &answer)
				r.answers <- answer
				return err
			})
		}()
		test(r)
		stop()
		synctest.Wait()
		for i, w := range r.workers {
			if !w.stopped {
				t.Errorf("worker %d is left running", i+1)
			}
		}
	})
}

func (r *sessionRig) send(request Request) {
	r.requests <- request
	synctest.Wait()
}

func (r *sessionRig) expect(id int64, part string, after time.Duration, workers int) {
	r.t.Helper()
	began, answer := time.Now(), <-r.answers
	text, _ := json.Marshal(answer)
	took := time.Since(began)
	if answer.ID != id || !strings.Contains(string(text), part) || took != after || len(r.workers) != workers {
		r.t.Errorf("got %s after %v and %d workers", text, took, len(r.workers))
	}
}

func TestANewerDraftCancelsOneThatHangs(t *testing.T) {
	withSession(t, func(r *sessionRig) {
		for id := range int64(3) {
			r.send(Request{ID: id, Draft: typed("good")})
			r.expect(id, "good", 0, 1)
		}
		r.send(Request{ID: 3, Draft: typed("hang")})
		r.send(Request{ID: 4, Draft: typed("newer")})
		r.send(Request{ID: 5})
		r.expect(5, "newer", patience, 2)

		r.send(Request{ID: 6, Draft: typed("hang")})
		time.Sleep(time.Second)
		r.send(Request{ID: 7, Draft: typed("newest")})
		r.expect(7, "newest", 0, 3)
	})
}

func TestADraftThatEndsItsWorkerIsNotTriedAgain(t *testing.T) {
	withSession(t, func(r *sessionRig) {
		r.send(Request{ID: 1, Draft: typed("hang")})
		r.send(Request{ID: 2})
		r.expect(2, "took over 20s", timeLimit, 1)
		r.send(Request{ID: 3, Draft: typed("crash")})
		r.expect(3, "signal: killed", 0, 2)
		r.send(Request{ID: 4})
		r.expect(4, "signal: killed", 0, 2)
		r.send(Request{ID: 5, Draft: typed("good")})
		r.expect(5, "good", 0, 3)
	})
}
