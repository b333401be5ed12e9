// Package engine turns shows into light at a fixed rate.
//
// A [Show] draws gamma-encoded colours for a [Tick]. A [Stack] lays shows over one another in linear light, a [Mixer]
// changes from one stack to the next, and a [Loop] says when each frame is due.
//
// The package knows nothing of Lua or of hardware, and allocates nothing per frame. Only the loop reads a clock:
// everything else is a function of the tick, with the same bits on every CPU.
package engine
