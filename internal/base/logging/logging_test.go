package logging

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnePlaceCannotFloodTheLog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out bytes.Buffer
		log, flush := New(&out, Journal)
		for i := range 101 {
			if i == 100 {
				log.Error("another place")
				time.Sleep(time.Second)
			}
			log.Info("again")
		}
		flush()
		want := strings.Repeat("<6>again\n", 30) + "<3>error: another place\n<6>again (suppressed: 70)\n"
		if out.String() != want {
			t.Errorf("logged\n%s", &out)
		}
	})
}

func TestTextStaysText(t *testing.T) {
	var out bytes.Buffer
	log, flush := New(&out, Journal)
	log.With("show", "a\nb").Warn("\"é\" \x1b[2J")
	flush()
	if want := `<4>warning: "é" \x1b[2J (show: a\nb)` + "\n"; out.String() != want {
		t.Errorf("logged %q", &out)
	}
}

func TestABlockedWriterDelaysNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		unread, w := io.Pipe()
		defer unread.Close()
		log, flush := New(w, JSON)
		start := time.Now()
		for range 1000 {
			log.Info("lost")
			time.Sleep(time.Second)
		}
		flush()
		if time.Since(start) > 1002*time.Second {
			t.Errorf("it took %v", time.Since(start))
		}
	})
}
