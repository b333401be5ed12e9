package main

import (
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestCtl(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/ctl",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "retry": retryProgram},
	})
}

// retryProgram is the script command "retry PROGRAM ARGS...", which waits for a player in the background.
func retryProgram(ts *testscript.TestScript, _ bool, args []string) {
	for deadline := time.Now().Add(time.Minute); ts.Exec(args[0], args[1:]...) != nil; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			ts.Fatalf("%v keeps failing", args)
		}
	}
}
