package recording

import (
	"slices"
	"strings"
	"testing"
)

func sampledRecording() inMemory {
	all := plainRecording()
	all.header.Numbers = []int64{10, 500, 1 << 40}
	for n, frame := range all.frames {
		frame.Number = all.header.Numbers[n]
	}
	all.frames[1].Checksums = []Checksum{{11, 0xdeadbeef}, {300, 7}}
	return all
}

func compareAll(expected, actual inMemory, tolerance Tolerance) (passed bool, report string) {
	c := NewComparison(expected.header, actual.header, tolerance)
	for n := 0; n < len(actual.frames) && c.Comparable(); n++ {
		c.Add(expected.frames[n], actual.frames[n])
	}
	return c.Passed(), strings.Join(c.Report(), "\n")
}

func TestSamplesRoundTripAsVersion2(t *testing.T) {
	all, read := sampledRecording(), 0
	file := all.encode(t)
	err := readAll(file, func(_ *Reader, frame *Frame) {
		want := all.frames[read]
		if frame.Checksum() != want.Checksum() || !slices.Equal(frame.Checksums, want.Checksums) {
			t.Errorf("read %v, wrote %v", frame, want)
		}
		read++
	})
	if err != nil || read != 3 {
		t.Fatalf("read %d frames: %v", read, err)
	}
	if sampled, run := file[11], plainRecording().encode(t)[11]; sampled != 2 || run != 1 {
		t.Errorf("samples have version %d, and a run has version %d", sampled, run)
	}
}

func TestChangesInSamples(t *testing.T) {
	for want, change := range map[string]func(inMemory){
		"the checksums of 1 of 2 samples differ, first in frame 300": func(all inMemory) {
			all.frames[1].Checksums[1].Sum++
		},
		"first in frame 11":    func(all inMemory) { all.frames[1].Checksums = nil },
		"of different moments": func(all inMemory) { all.header.Numbers[1]++ },
		"now goes to SPI1.0":   func(all inMemory) { all.header.Outputs[0].Route = "SPI1.0" },
	} {
		actual := sampledRecording()
		change(actual)
		passed, report := compareAll(sampledRecording(), actual, Tolerance{})
		if passed || !strings.Contains(report, want) {
			t.Errorf("passed %v, and the report should say %q:\n%s", passed, want, report)
		}
	}
}

func TestOutputsMayBeMovedAndRenamed(t *testing.T) {
	for seed := range uint64(10) {
		expected, actual := randomRecording(seed, 5, 2), randomRecording(seed, 5, 2)
		slices.Reverse(actual.header.Outputs)
		actual.header.Outputs[0].Name = "other"
		for _, frame := range actual.frames {
			slices.Reverse(frame.Updates)
		}
		passed, report := compareAll(expected, actual, Tolerance{})
		if !passed || expected.frames[0].Checksum() != actual.frames[0].Checksum() {
			t.Errorf("seed %d: passed %v\n%s", seed, passed, report)
		}
	}
}
