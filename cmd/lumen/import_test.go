package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lumen-lights/lumen/internal/testkit/needs"
)

func TestVideo(t *testing.T) {
	needs.Program(t, "ffmpeg")
	testscript.Run(t, testscript.Params{Dir: "testdata/video", RequireExplicitExec: true})
}
