package builtin

import "github.com/lumen-lights/lumen/script/internal/builtin/noise"

// Sequence returns the state of math.random, for compiled code that draws from it.
func (e *Env) Sequence() *noise.Random { return &e.random }
