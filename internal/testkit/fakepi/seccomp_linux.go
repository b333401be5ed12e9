package fakepi

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The types of ioctl that are answered here.
const (
	gpioType = 0xB4
	spiType  = 'k'
)

// A notification is struct seccomp_notif: a system call that waits for its answer.
type notification struct {
	id           uint64
	thread       uint32
	_            [5]uint32
	fd, op, data uint64
	_            [3]uint64
}

// A response is struct seccomp_notif_resp.
type response struct {
	id    uint64
	_     int64
	errno int32
	_     uint32
}

// A newFD is struct seccomp_notif_addfd.
type newFD struct {
	id                      uint64
	_, source, _, openFlags uint32
}

func ioctl[T any](fd int, op uintptr, arg *T) (int, unix.Errno) {
	result, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), op, uintptr(unsafe.Pointer(arg)))
	return int(result), errno
}

// intercept makes the GPIO and spidev ioctls of every thread and child wait at the descriptor that it returns.
func intercept() (listener int, err error) {
	const (
		load, jumpIfEqual = unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, unix.BPF_JMP | unix.BPF_JEQ
		numberAt, opAt    = 0, 24 // in struct seccomp_data, on a little-endian machine
		flags             = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV |
			unix.SECCOMP_FILTER_FLAG_TSYNC | unix.SECCOMP_FILTER_FLAG_TSYNC_ESRCH
	)
	filter := []unix.SockFilter{
		{Code: load, K: numberAt},
		{Code: jumpIfEqual, K: unix.SYS_IOCTL, Jf: 4},
		{Code: load, K: opAt},
		{Code: unix.BPF_ALU | unix.BPF_AND, K: 0xFF00},
		{Code: jumpIfEqual, K: gpioType << 8, Jt: 2},
		{Code: jumpIfEqual, K: spiType << 8, Jt: 1},
		{Code: unix.BPF_RET, K: unix.SECCOMP_RET_ALLOW},
		{Code: unix.BPF_RET, K: unix.SECCOMP_RET_USER_NOTIF},
	}
	runtime.LockOSThread() // both calls are about one thread
	defer runtime.UnlockOSThread()
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return 0, err
	}
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	fd, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags,
		uintptr(unsafe.Pointer(&program)))
	if errno != 0 {
		return 0, errno
	}
	return int(fd), nil
}

// A call is an ioctl that is being answered.
type call struct {
	notification
	listener int
}

// serve answers each call on a goroutine of its own, since a transfer blocks only its caller.
func (pi *Pi) serve(listener int) {
	for {
		c := call{listener: listener}
		if _, errno := ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_RECV, &c.notification); errno != 0 {
			continue // a signal came first, here or to the caller
		}
		go func() {
			answer := response{id: c.id, errno: -int32(pi.answer(c))}
			_, _ = ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_SEND, &answer) // fails if the caller has been killed
		}()
	}
}

// move reads or writes the caller's memory.
func (c call) move(how func(int, []unix.Iovec, []unix.RemoteIovec, uint) (int, error), here []byte, there uint64) {
	local := unix.Iovec{Base: &here[0]}
	local.SetLen(len(here))
	_, _ = how(int(c.thread), []unix.Iovec{local}, []unix.RemoteIovec{{Base: uintptr(there), Len: len(here)}}, 0)
}

func bytesOf[T any](value *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value))
}

func argument[T any](c call) (value T) {
	c.move(unix.ProcessVMReadv, bytesOf(&value), c.data)
	return value
}

func result[T any](c call, value T) { c.move(unix.ProcessVMWritev, bytesOf(&value), c.data) }

// open gives the caller a descriptor for a file of some name.
func (c call) open(name string) (int, unix.Errno) {
	file, err := unix.MemfdCreate(name, unix.MFD_CLOEXEC)
	if err != nil {
		return 0, unix.EMFILE
	}
	defer unix.Close(file)
	return ioctl(c.listener, unix.SECCOMP_IOCTL_NOTIF_ADDFD, &newFD{
		id: c.id, source: uint32(file), openFlags: unix.O_CLOEXEC,
	})
}
