package main

import (
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lumen-lights/lumen/internal/control"
)

func TestCtl(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/ctl",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits,
			"retry": retryProgram,
		},
	})
}

func TestStatusCountsDroppedMessages(t *testing.T) {
	var text strings.Builder
	printStatus(&text, control.Status{Dropped: map[string]uint64{"osc": 2, "button": 0, "mqtt": 1}})
	if want := "late\ndropped\t1 from mqtt\ndropped\t2 from osc\n"; !strings.HasSuffix(text.String(), want) {
		t.Errorf("got %q, which should end in %q", text.String(), want)
	}
}

func TestStatusShowsTheSound(t *testing.T) {
	for want, source := range map[string]control.AudioSource{
		"sound\talsa: level 0.50, 120 bpm, 1 losses\n": {Name: "alsa", Up: true, Losses: 1},
		"problem\tno sound from alsa: unplugged\n":     {Name: "alsa", Error: "unplugged"},
	} {
		var text strings.Builder
		printStatus(&text, control.Status{Audio: &control.Audio{Level: 0.5, BPM: 120}, AudioSource: &source})
		if !strings.HasSuffix(text.String(), want) {
			t.Errorf("got %q, which should end in %q", text.String(), want)
		}
	}
}

// retryProgram is the script command "retry PROGRAM ARGS...", which waits for a player in the background.
func retryProgram(ts *testscript.TestScript, _ bool, args []string) {
	deadline := time.Now().Add(time.Minute)
	for ; ts.Exec(args[0], args[1:]...) != nil; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			ts.Fatalf("%v keeps failing", args)
		}
	}
}
