package parallel

import "syscall"

// yieldCore lets another thread of the same priority have this core.
func yieldCore() { _, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
