// Package script plays shows written in Lua 5.1.
//
// [Load] and [Open] give a [Show], which is an [engine.Show] with parameters. [Watch] gives a [Live], which also
// follows its files as they are saved. A show cannot reach files, processes or the network, and one that runs away is
// stopped within a budget of work and memory. Its frames depend only on its source, the [Options], the ticks and the
// parameters, and have the same bits on every processor.
//
// docs/lua.md describes the language as a show's author sees it.
package script
