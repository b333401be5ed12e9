package schedule

import (
	"math/rand/v2"
	"time"
)

// A Playlist is items that follow one another for ever. It keeps no position: any moment can be looked up,
// and every machine finds the same item.
type Playlist struct {
	Durations []time.Duration // one for each item, all above zero
	// Shuffle gives each round an order of its own, drawn from Seed. No item plays twice running.
	Shuffle bool
	Seed    uint64
}

// Length returns the time that one round takes.
func (p Playlist) Length() (total time.Duration) {
	for _, d := range p.Durations {
		total += d
	}
	return total
}

// At returns the index of the item that is on at a time from the playlist's start.
func (p Playlist) At(elapsed time.Duration) int {
	item, _ := p.find(elapsed)
	return item
}

// Span returns when the item that is on at a time starts and ends, both from the playlist's start.
func (p Playlist) Span(elapsed time.Duration) (start, end time.Duration) {
	if p.Length() <= 0 {
		return 0, 0
	}
	item, start := p.find(elapsed)
	return start, start + p.Durations[item]
}

func (p Playlist) find(elapsed time.Duration) (item int, start time.Duration) {
	total := p.Length()
	if total <= 0 {
		return 0, 0
	}
	elapsed = max(elapsed, 0)
	round := uint64(elapsed / total)
	order := p.order(round)
	// Swapping the first two never changes a round's last item, so no round depends on more than the one before.
	if round > 0 && len(order) > 2 && order[0] == p.order(round - 1)[len(order)-1] {
		order[0], order[1] = order[1], order[0]
	}
	start = elapsed - elapsed%total
	for _, item := range order {
		if elapsed-start < p.Durations[item] {
			return item, start
		}
		start += p.Durations[item]
	}
	return 0, 0
}

func (p Playlist) order(round uint64) []int {
	order := make([]int, len(p.Durations))
	for i := range order {
		order[i] = i
	}
	if p.Shuffle && len(order) > 2 { // two items can only take turns
		// Only PCG's raw output is the same in every Go release; rand.Shuffle's need not be.
		random := rand.NewPCG(p.Seed, round*0x9e3779b97f4a7c15)
		for i := len(order) - 1; i > 0; i-- {
			j := random.Uint64() % uint64(i+1)
			order[i], order[j] = order[j], order[i]
		}
	}
	return order
}
