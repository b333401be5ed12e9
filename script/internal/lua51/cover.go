package lua51

import lua "github.com/yuin/gopher-lua"

// coverage watches the instructions as they are counted. It adds none, so it changes no result and no budget.
type coverage struct {
	report    func(file string, line, index int, ran bool)
	files     map[string]int // how many statements each has
	functions map[*lua.FunctionProto]*coveredFunction
	latest    *coveredFunction
}

type coveredFunction struct {
	proto   *lua.FunctionProto
	file    string
	waiting [][]coveredStatement // by instruction, the statements that begin there and have not run
}

type coveredStatement struct{ line, index int }

// Cover has report told of each statement of the files loaded from now on: when it is loaded, and when it first runs.
// The index counts the statements of a file.
func (vm *VM) Cover(report func(file string, line, index int, ran bool)) {
	vm.coverage = &coverage{
		report: report, files: map[string]int{}, functions: map[*lua.FunctionProto]*coveredFunction{},
	}
}

// coverStatement is called before the code of a statement is generated, and its result afterwards.
func (f *function) coverStatement() func() {
	c := f.vm.coverage
	if c == nil || f.file == "" {
		return func() {}
	}
	start, statement := f.here(), coveredStatement{f.line, c.files[f.file]}
	c.files[f.file]++
	return func() {
		if f.here() == start { // such as "do end"
			return
		}
		covered := c.functions[f.proto]
		if covered == nil {
			covered = &coveredFunction{proto: f.proto, file: f.file}
			c.functions[f.proto] = covered
		}
		for len(covered.waiting) <= start {
			covered.waiting = append(covered.waiting, nil)
		}
		covered.waiting[start] = append(covered.waiting[start], statement)
		c.report(f.file, statement.line, statement.index, false)
	}
}

// step notes the instruction that L is about to run.
func (c *coverage) step(L *lua.LState) {
	frame := Stack{L}.Frame()
	if c.latest == nil || c.latest.proto != frame.Fn.Proto {
		c.latest = c.functions[frame.Fn.Proto]
	}
	covered := c.latest
	if covered == nil {
		return
	}
	first, last := frame.Pc-1, frame.Pc-1
	if code := covered.proto.Code[first]; int(code>>26) == lua.OP_MOVEN {
		last += int(code >> 9 & 0x1ff) // it does the moves that follow it
	}
	for at := first; at <= last && at < len(covered.waiting); at++ {
		for _, statement := range covered.waiting[at] {
			c.report(covered.file, statement.line, statement.index, true)
		}
		covered.waiting[at] = nil
	}
}
