//go:build !unix

package main

import "time"

// cpuTime falls back on the wall clock, since Windows counts CPU time in steps of 16 ms.
func cpuTime() time.Duration { return time.Duration(time.Now().UnixNano()) }
