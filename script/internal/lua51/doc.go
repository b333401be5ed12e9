// Package lua51 makes gopher-lua mean what Lua 5.1 means, within a budget of work and memory.
//
// gopher-lua parses the source, holds the values and executes the instructions. Three things are replaced:
//
//   - The step from syntax tree to instructions (gen*.go). gopher-lua's own miscompiles multiple assignment,
//     and/or, break and table constructors, and keeps no names for error messages.
//   - Whatever the instructions do beyond numbers and existing table entries (meta.go). Every value has a hidden
//     metatable, the guard, which coerces strings, calls the script's own metamethods, stores sparse keys apart
//     and counts memory.
//   - The standard library, without files, processes or anything that differs from run to run.
//
// Because of the guard, Go code must make and use tables through this package, never through [lua.LTable]'s methods.
package lua51
