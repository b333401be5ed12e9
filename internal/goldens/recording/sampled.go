package recording

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
)

const maxChecksums = 1 << 20 // between two stored frames

// A Checksum stands for a frame that a sampled recording rendered, whether or not it stores it.
type Checksum struct {
	Number int64
	Sum    uint32
}

// Sampled tells whether the frames are moments spread over a long time, and not one unbroken run.
func (h *Header) Sampled() bool { return h.Numbers != nil }

// Number returns the number of the frame that is stored at a place, counted from 0.
func (h *Header) Number(place int) int64 {
	if h.Sampled() {
		return h.Numbers[place]
	}
	return h.First + int64(place)
}

// Hold returns the number of frame times for which each frame is shown to a viewer. Samples stay for half a second.
func (h *Header) Hold() int {
	if h.Sampled() {
		return (h.FPS + 1) / 2
	}
	return 1
}

// Checksum covers the frame's codes and bytes. It does not depend on the order of the outputs.
func (f *Frame) Checksum() Checksum {
	checksum := Checksum{Number: f.Number}
	for out := range f.Updates {
		checksum.Sum += f.OutputSum(out)
	}
	return checksum
}

// OutputSum returns the CRC-32 of one output's levels, dot codes and bytes, subframe by subframe.
func (f *Frame) OutputSum(out int) uint32 {
	var sum uint32
	for _, update := range f.Updates[out] {
		f.scratch = resized(f.scratch, 2*len(update.Levels))
		for i, level := range update.Levels {
			binary.LittleEndian.PutUint16(f.scratch[2*i:], level)
		}
		sum = crc32.Update(sum, crc32.IEEETable, f.scratch)
		sum = crc32.Update(sum, crc32.IEEETable, update.Dots)
		for _, transfer := range update.Wire {
			sum = crc32.Update(sum, crc32.IEEETable, transfer.Bytes)
		}
	}
	return sum
}

func appendChecksums(data []byte, checksums []Checksum) []byte {
	data = binary.AppendUvarint(data, uint64(len(checksums)))
	var previous int64
	for _, checksum := range checksums {
		data = binary.AppendUvarint(data, uint64(checksum.Number-previous))
		data, previous = binary.BigEndian.AppendUint32(data, checksum.Sum), checksum.Number
	}
	return data
}

func (r *Reader) readChecksums(checksums []Checksum) []Checksum {
	var number int64
	for n := r.count(maxChecksums); len(checksums) < n; {
		step, err := binary.ReadUvarint(r.content)
		r.fail(err)
		if step > uint64(math.MaxInt64-number) {
			r.fail(errors.New("a frame number is out of range"))
		}
		r.buffer = r.bytes(r.buffer, crc32.Size)
		if r.err != nil {
			break
		}
		number += int64(step)
		checksums = append(checksums, Checksum{number, binary.BigEndian.Uint32(r.buffer)})
	}
	return checksums
}

// checksumTally counts the checksums that differ.
type checksumTally struct {
	compared, changed int
	first             int64 // the number of the first that differs
}

func (t *checksumTally) add(expected, actual []Checksum) {
	longer := expected
	if len(actual) > len(expected) {
		longer = actual
	}
	for i, checksum := range longer {
		t.compared++
		if i < min(len(expected), len(actual)) && expected[i] == actual[i] {
			continue
		}
		if t.changed == 0 {
			t.first = checksum.Number
		}
		t.changed++
	}
}
