package suite

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func TestUpdateReplacesOnlyWhatChanged(t *testing.T) {
	c := counterCase(t, "2", 5)
	update := func(ctx context.Context, want Outcome) os.FileInfo {
		t.Helper()
		if result := c.Update(ctx, Opts{}); result.Outcome != want {
			t.Fatalf("%s %v, want %s", result.Outcome, result.Details(), want)
		}
		files, _ := os.ReadDir(filepath.Dir(c.Path))
		info, err := os.Stat(c.Path)
		if err != nil || len(files) != 1 {
			t.Fatalf("%v; the folder holds %v", err, files)
		}
		return info
	}
	first := update(t.Context(), Recorded)
	if again := update(t.Context(), Unchanged); !os.SameFile(first, again) || !again.ModTime().Equal(first.ModTime()) {
		t.Error("an unchanged golden was written again")
	}
	ctx, stop := context.WithCancel(t.Context())
	c.Job.Frames, c.Job.GoShow = 6, counter{after: func(int64) { stop() }}
	if !os.SameFile(first, update(ctx, Failed)) {
		t.Error("a recording that was stopped replaced the golden")
	}
	update(t.Context(), Updated)
}

func TestLongRunsTakeConstantMemory(t *testing.T) {
	const frames = 6000 // 5 MB of codes and bytes in the second half
	c := counterCase(t, "200", frames)
	var live []int64
	c.Job.GoShow = counter{after: func(frame int64) {
		if frame == frames/2 || frame == frames-1 {
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			live = append(live, int64(memory.HeapAlloc))
		}
	}}
	if c.Update(t.Context(), Opts{}).Outcome != Recorded || c.Check(t.Context(), Opts{}).Outcome != Passed {
		t.Fatal("the golden does not match itself")
	}
	if recording, comparing := live[1]-live[0], live[3]-live[2]; max(recording, comparing) > 256<<10 {
		t.Errorf("in the second half, recording kept %d bytes more, and comparing %d", recording, comparing)
	}
}
