//go:build !unix

package bus

import "os"

func inUse(*os.File) bool { return false }
