package lua51

import lua "github.com/yuin/gopher-lua"

type status string

const (
	suspended status = "suspended"
	running   status = "running"
	normal    status = "normal"
	dead      status = "dead"
)

// Values pass in and out of a coroutine through vm.transfer, because gopher-lua does not adjust their number.
func (vm *VM) openCoroutine() {
	library := vm.register("coroutine", []entry{
		{"create", func(L *lua.LState) int { return result(L, vm.NewCoroutine(CheckFunction(L, 1))) }},
		{"resume", func(L *lua.LState) int {
			results, failure := vm.resume(L, checkCoroutine(L, 1), Arguments(L, 2))
			return outcome(L, results, failure)
		}},
		{"running", func(L *lua.LState) int {
			if vm.coroutine == nil {
				return result(L, lua.LNil)
			}
			return result(L, vm.coroutine.L)
		}},
		{"status", func(L *lua.LState) int { return result(L, lua.LString(checkCoroutine(L, 1).status)) }},
		{"wrap", vm.wrap},
	})
	yield := vm.NewYielder(func(L *lua.LState) []lua.LValue { return Arguments(L, 1) })
	vm.standard[yield] = "coroutine.yield"
	vm.SetField(library, "yield", yield)

	vm.coroutineBody = vm.glue(`return function() finish(start()(receive())) end`, map[string]lua.LGFunction{
		"receive": vm.receive,
		"start": func(L *lua.LState) int {
			L.Panic = vm.onError // which Resume has just replaced
			return result(L, vm.coroutine.body)
		},
		"finish": func(L *lua.LState) int {
			vm.transfer = Arguments(L, 1)
			return 0
		},
	})
}

// NewYielder returns a function that suspends the running coroutine with the values that prepare gives.
func (vm *VM) NewYielder(prepare func(L *lua.LState) []lua.LValue) *lua.LFunction {
	return vm.glue(`return function(...) suspend(...) return receive() end`, map[string]lua.LGFunction{
		"receive": vm.receive,
		"suspend": func(L *lua.LState) int {
			values := prepare(L)
			if vm.coroutine == nil {
				vm.raise(L, "attempt to yield from outside a coroutine")
			}
			if vm.coroutine.depth != vm.depth {
				vm.raise(L, "attempt to yield across pcall, a metamethod or a callback")
			}
			vm.transfer = values
			return L.Yield()
		},
	})
}

func (vm *VM) receive(L *lua.LState) int {
	values := vm.transfer
	vm.transfer = nil
	return pushAll(L, values)
}

func checkCoroutine(L *lua.LState, n int) *thread {
	co, ok := L.Get(n).(*lua.LState)
	if !ok {
		ArgError(L, n, "coroutine expected")
	}
	return co.Context().(*thread)
}

// NewCoroutine returns coroutine.create(body).
func (vm *VM) NewCoroutine(body *lua.LFunction) *lua.LState {
	t := vm.newThread(maxCoroutineCalls, maxCoroutineValues)
	t.body, t.status = body, suspended
	return t.L
}

// Resume runs a coroutine until it yields or ends. An error in it is raised in L.
func (vm *VM) Resume(L, co *lua.LState, args []lua.LValue) (results []lua.LValue, ended bool) {
	t := co.Context().(*thread)
	results, failure := vm.resume(L, t, args)
	if failure != nil {
		vm.throw(L, failure)
	}
	return results, t.status == dead
}

func (vm *VM) resume(L *lua.LState, co *thread, args []lua.LValue) ([]lua.LValue, *thrown) {
	if co.status != suspended {
		message := "cannot resume " + string(co.status) + " coroutine"
		return nil, &thrown{lua.LString(message), vm.errorHere(message)}
	}
	outer, depth := vm.coroutine, vm.depth
	vm.descend()
	if outer != nil {
		outer.status = normal
	}
	vm.coroutine, vm.transfer, vm.active = co, args, append(vm.active, co)
	co.status, co.depth = running, vm.depth

	state, cause, _ := L.Resume(co.L, vm.coroutineBody)

	var failure *thrown
	if state == lua.ResumeError {
		failure = vm.caught(cause)
	}
	co.chargeGrowth()
	co.status = dead
	if state == lua.ResumeYield {
		co.status = suspended
	}
	if outer != nil {
		outer.status = running
	}
	results := vm.transfer
	vm.coroutine, vm.transfer, vm.active, vm.depth = outer, nil, vm.active[:len(vm.active)-1], depth
	return results, failure
}

func (vm *VM) wrap(L *lua.LState) int {
	co := vm.NewCoroutine(CheckFunction(L, 1))
	return result(L, L.NewClosure(func(L *lua.LState) int {
		results, failure := vm.resume(L, co.Context().(*thread), Arguments(L, 1))
		if failure == nil {
			return pushAll(L, results)
		}
		if text, ok := toString(failure.value); ok {
			if _, at := vm.frame(L, 1); at != nil {
				failure.value = lua.LString((&Error{at.file, at.line, text}).Error())
			}
		}
		vm.throw(L, failure)
		return 0
	}, co)) // as an upvalue, the census finds it
}
