package script

// framesToChoose is how many frames in a row must favour scalar code. The first few read tables that are still boxed.
const framesToChoose = 6

// weighScalar is called after the columns have run.
func (f *fastPath) weighScalar() {
	if f.failure.Reason == nil && f.machine.FavorsScalar() {
		f.scalarFrames++
	} else {
		f.scalarFrames = 0
	}
}

func (f *fastPath) favorsScalar() bool { return f.scalarFrames >= framesToChoose }

// leavesToScalar reports whether native code should draw this frame, although the columns could. They take over again
// if pixel is no longer the code that was weighed, and for good if native code leaves some of it to the interpreter.
func (f *fastPath) leavesToScalar() bool {
	if !f.favorsScalar() || f.scalar == nil || f.scalar.Engine == nil {
		return false
	}
	if f.scalar.InterpretsPixel() {
		f.scalar = nil
		return false
	}
	return f.machine.Check(&f.frame).Reason == nil
}
