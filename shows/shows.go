// Package shows holds the Lua shows that come with lumen.
package shows

import "embed"

// FS holds the bundled shows, each as NAME.lua.
//
//go:embed *.lua
var FS embed.FS

// Default names the show that plays when none is asked for.
const Default = "silk"
