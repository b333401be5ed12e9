package lua51

// Spent returns about how many steps the latest Run took.
func (vm *VM) Spent() int64 { return vm.budget - vm.left }
