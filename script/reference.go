package script

import "github.com/lumen-lights/lumen/script/internal/builtin"

// Stubs returns a definition file for the Lua language server that describes all that a show can call.
func Stubs() string { return builtin.Stubs() }
