// Package pace converts between frames and time without drift, and sleeps more exactly than time.Sleep.
package pace

import "time"

// Start returns when a frame begins, counted from frame 0 and rounded up to the nanosecond.
func Start(frame int64, fps int) time.Duration {
	rate := int64(fps)
	return time.Duration(frame/rate)*time.Second + time.Duration((frame%rate*int64(time.Second)+rate-1)/rate)
}

// FrameAt returns the frame that is due at a time from frame 0, which must not be negative.
func FrameAt(elapsed time.Duration, fps int) int64 {
	rate := int64(fps)
	return int64(elapsed/time.Second)*rate + int64(elapsed%time.Second)*rate/int64(time.Second)
}
