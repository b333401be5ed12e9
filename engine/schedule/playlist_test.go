package schedule

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestPlaylistKeepsItsOrderAndDurations(t *testing.T) {
	p := Playlist{Durations: []time.Duration{time.Second, 3 * time.Second}}
	var got []int
	for second := range 9 {
		got = append(got, p.At(time.Duration(second-1)*time.Second))
	}
	if want := []int{0, 0, 1, 1, 1, 0, 1, 1, 1}; !slices.Equal(got, want) {
		t.Errorf("played %v, want %v", got, want)
	}
}

func shuffled(items int, seed uint64, from, count int) (played []int) {
	p := Playlist{Durations: slices.Repeat([]time.Duration{time.Minute}, items), Shuffle: true, Seed: seed}
	for i := range count {
		played = append(played, p.At(time.Duration(from+i)*time.Minute))
	}
	return played
}

func TestShufflePlaysEachItemOnceARoundAndNoneTwiceRunning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		items := rapid.IntRange(2, 9).Draw(t, "items")
		seed, round := rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 100_000).Draw(t, "round")
		played := shuffled(items, seed, items*round, 6*items)
		if len(slices.Compact(slices.Clone(played))) != len(played) {
			t.Fatalf("an item repeats in %v", played)
		}
		for round := range slices.Chunk(played, items) {
			if len(slices.Compact(slices.Sorted(slices.Values(round)))) != items {
				t.Fatalf("the round %v is incomplete", round)
			}
		}
	})
}

func TestShuffleDiffersBySeedAndByRound(t *testing.T) {
	first := shuffled(8, 1, 0, 8)
	if slices.Equal(first, shuffled(8, 2, 0, 8)) || slices.Equal(first, shuffled(8, 1, 8, 8)) {
		t.Errorf("the order is always %v", first)
	}
}
