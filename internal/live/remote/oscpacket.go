package remote

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	bundleMark     = "#bundle\x00"
	timeTagSize    = 8
	maxBundleDepth = 8
)

var errCutShort = errors.New("the packet is cut short")

// An oscMessage has its arguments spelled as the values of actions are. Those that have no such spelling
// (blobs, time tags, MIDI, nil, impulses and array brackets) are left out.
type oscMessage struct {
	address string
	args    []string
}

// parseOSC reads a packet of Open Sound Control 1.0. One bad message spoils its whole bundle.
func parseOSC(packet []byte, depth int) ([]oscMessage, error) {
	if len(packet)%4 != 0 {
		return nil, fmt.Errorf("a packet's size is a multiple of 4, not %d", len(packet))
	}
	elements, isBundle := bytes.CutPrefix(packet, []byte(bundleMark))
	if !isBundle {
		message, err := parseOSCMessage(packet)
		if err != nil {
			return nil, err
		}
		return []oscMessage{message}, nil
	}
	if depth == maxBundleDepth {
		return nil, fmt.Errorf("bundles are nested more than %d deep", maxBundleDepth)
	}
	r := oscReader{rest: elements}
	r.take(timeTagSize)
	var messages []oscMessage
	for len(r.rest) > 0 {
		element := r.blob()
		if r.err != nil {
			break
		}
		inner, err := parseOSC(element, depth+1)
		if err != nil {
			return nil, err
		}
		messages = append(messages, inner...)
	}
	if r.err != nil {
		return nil, r.err
	}
	return messages, nil
}

func parseOSCMessage(packet []byte) (oscMessage, error) {
	r := oscReader{rest: packet}
	message := oscMessage{address: r.string()}
	if !strings.HasPrefix(message.address, "/") {
		return message, errors.New(`the packet starts with neither "/" nor "#bundle"`)
	}
	if len(r.rest) == 0 { // old senders leave out the type tags
		return message, r.err
	}
	tags, ok := strings.CutPrefix(r.string(), ",")
	if !ok {
		return message, errors.New("the arguments have no type tags")
	}
	for _, tag := range []byte(tags) {
		if arg, spelled := r.argument(tag); spelled {
			message.args = append(message.args, arg)
		}
	}
	if r.err == nil && len(r.rest) > 0 {
		r.err = fmt.Errorf("%d bytes follow the last argument", len(r.rest))
	}
	return message, r.err
}

// An oscReader takes fields, each padded to four bytes. After an error it yields zeros.
type oscReader struct {
	rest []byte
	err  error
}

func (r *oscReader) fail(err error) {
	if r.err == nil {
		r.rest, r.err = nil, err
	}
}

func (r *oscReader) take(size uint64) []byte {
	padded := (size + 3) &^ 3
	if padded > uint64(len(r.rest)) {
		r.fail(errCutShort)
		return nil
	}
	field := r.rest[:size]
	r.rest = r.rest[padded:]
	return field
}

func (r *oscReader) uint32() uint32 {
	if field := r.take(4); field != nil {
		return binary.BigEndian.Uint32(field)
	}
	return 0
}

func (r *oscReader) uint64() uint64 { return uint64(r.uint32())<<32 | uint64(r.uint32()) }

func (r *oscReader) blob() []byte { return r.take(uint64(r.uint32())) }

func (r *oscReader) string() string {
	length := bytes.IndexByte(r.rest, 0)
	if length < 0 {
		length = len(r.rest)
	}
	return strings.TrimSuffix(string(r.take(uint64(length)+1)), "\x00")
}

func (r *oscReader) argument(tag byte) (text string, spelled bool) {
	switch tag {
	case 'i':
		return strconv.Itoa(int(int32(r.uint32()))), true
	case 'h':
		return strconv.FormatInt(int64(r.uint64()), 10), true
	case 'f':
		return strconv.FormatFloat(float64(math.Float32frombits(r.uint32())), 'f', -1, 32), true
	case 'd':
		return strconv.FormatFloat(math.Float64frombits(r.uint64()), 'f', -1, 64), true
	case 's', 'S':
		return r.string(), true
	case 'c':
		return string(rune(r.uint32())), true
	case 'r':
		return fmt.Sprintf("#%06x", r.uint32()>>8), true
	case 'T', 'F':
		return strconv.FormatBool(tag == 'T'), true
	case 'b':
		r.blob()
	case 't':
		r.take(timeTagSize)
	case 'm':
		r.take(4)
	case 'N', 'I', '[', ']':
	default:
		r.fail(fmt.Errorf("unknown type tag %q", tag))
	}
	return "", false
}
