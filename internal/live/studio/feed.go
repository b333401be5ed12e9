package studio

import (
	"encoding/binary"
	"sync"
	"time"

	"github.com/lumen-lights/lumen/internal/control"
)

const (
	maxPictureRate = 60
	minPictureRate = 4
	// pixelBudget is how many pixels a second are fetched from the install; a larger one is sampled less often.
	pixelBudget   = 4_000_000
	showsInterval = time.Second
	frameHeader   = 8
)

// A feed shares what it fetches from the install among all clients, so that ten cost little more than one.
// It has no goroutine: the first client to find something stale fetches it.
type feed struct {
	backend Backend

	pictureMu sync.Mutex
	current   *view
	rgb       []byte // of every pixel
	message   []byte // of the view's pixels
	sampled   time.Time

	showsMu sync.Mutex
	listing []control.Playable
	listed  time.Time
}

func pictureInterval(pixels int) time.Duration {
	return time.Second / time.Duration(min(max(pixelBudget/pixels, minPictureRate), maxPictureRate))
}

// fresh allows for the jitter of a client that comes once every interval.
func fresh(fetched time.Time, interval time.Duration) bool { return time.Since(fetched) < interval*3/4 }

func (f *feed) view() *view {
	f.pictureMu.Lock()
	defer f.pictureMu.Unlock()
	if l := f.backend.Layout(); f.current == nil || f.current.layout != l {
		f.current, f.sampled = newView(l), time.Time{}
	}
	return f.current
}

// frame appends the latest picture of v to dst[:0], as a binary message. It appends nothing if v is out of date.
func (f *feed) frame(v *view, dst []byte) []byte {
	f.pictureMu.Lock()
	defer f.pictureMu.Unlock()
	if v != f.current {
		return dst[:0]
	}
	if !fresh(f.sampled, pictureInterval(v.Pixels)) {
		f.sample(v)
	}
	return append(dst[:0], f.message...)
}

func (f *feed) sample(v *view) {
	var number int64
	f.sampled, f.message = time.Now(), f.message[:0]
	f.rgb, number = f.backend.Picture(f.rgb)
	if len(f.rgb) != 3*v.Pixels {
		return
	}
	f.message = binary.LittleEndian.AppendUint64(f.message, uint64(number))
	for _, pixel := range v.Shown {
		f.message = append(f.message, f.rgb[3*pixel-3:3*pixel]...)
	}
}

// shows returns a list that is never nil and that nobody changes.
func (f *feed) shows() []control.Playable {
	f.showsMu.Lock()
	defer f.showsMu.Unlock()
	if !fresh(f.listed, showsInterval) {
		f.listing, f.listed = append([]control.Playable{}, f.backend.Playables()...), time.Now()
	}
	return f.listing
}
