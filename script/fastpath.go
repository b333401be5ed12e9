package script

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/lumen-lights/lumen/engine"
	"github.com/lumen-lights/lumen/engine/layout"
	"github.com/lumen-lights/lumen/script/internal/builtin"
	"github.com/lumen-lights/lumen/script/internal/lua51"
)

// A fastPath runs pixel as compiled code where it can.
type fastPath struct{}

func newFastPath(*lua51.VM, *builtin.Env, *layout.Layout) *fastPath { return &fastPath{} }

// prepare compiles ahead of the first frame.
func (*fastPath) prepare(*lua.LFunction, float64) {}

// render reports whether it has drawn the frame.
func (*fastPath) render(*lua.LFunction, float64, *engine.Buffer) bool { return false }

// reason tells what keeps pixel from being compiled, or returns nil.
func (*fastPath) reason() *Error { return &Error{Message: "there is no compiler"} }
