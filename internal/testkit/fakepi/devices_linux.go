package fakepi

import (
	"fmt"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

const (
	setConfigIoctl  = 0xc110b40d // GPIO_V2_LINE_SET_CONFIG_IOCTL
	oneMessageIoctl = 0x40206b00 // SPI_IOC_MESSAGE(1)
)

// A transfer is struct spi_ioc_transfer.
type transfer struct {
	tx, rx        uint64
	length, hertz uint32
	_             uint64
}

func (pi *Pi) answer(c call) unix.Errno {
	path, _ := os.Readlink(fmt.Sprintf("/proc/%d/fd/%d", c.thread, c.fd))
	c.op = uint64(uint32(c.op))
	if strings.HasPrefix(path, "/dev/spidev") {
		return pi.answerPort(c)
	}
	pi.mu.Lock()
	defer pi.mu.Unlock()
	if strings.HasPrefix(path, "/dev/gpiochip") {
		return pi.answerChip(c)
	}
	var n int
	if _, err := fmt.Sscanf(path, "/memfd:line%d", &n); err == nil {
		return pi.lines[n].answer(c)
	}
	return unix.ENOTTY
}

// answerPort blocks for as long as a transfer takes. Nothing is wired to MISO.
func (pi *Pi) answerPort(c call) unix.Errno {
	if c.op != oneMessageIoctl {
		return 0 // a setting
	}
	message := argument[transfer](c)
	if message.length == 0 {
		return 0
	}
	sent := make([]byte, message.length)
	c.move(unix.ProcessVMReadv, sent, message.tx)
	if message.rx != 0 {
		c.move(unix.ProcessVMWritev, make([]byte, len(sent)), message.rx)
	}
	time.Sleep(8 * time.Second * time.Duration(message.length) / time.Duration(message.hertz))
	pi.mu.Lock()
	defer pi.mu.Unlock()
	if len(sent) > pi.bufsiz {
		return unix.EMSGSIZE
	}
	pi.transfers, pi.last = pi.transfers+1, sent
	return 0
}

func (pi *Pi) answerChip(c call) unix.Errno {
	switch c.op {
	case unix.GPIO_GET_CHIPINFO_IOCTL:
		info := unix.GPIOChipInfo{Lines: lineCount}
		copy(info.Name[:], "gpiochip0")
		copy(info.Label[:], pi.model.label)
		result(c, info)
	case unix.GPIO_V2_GET_LINEINFO_IOCTL:
		info := unix.GPIOV2LineInfo{Offset: argument[unix.GPIOV2LineInfo](c).Offset}
		copy(info.Name[:], fmt.Sprint("GPIO", info.Offset))
		if user := pi.lines[info.Offset].User; user != "" {
			info.Flags = used
			copy(info.Consumer[:], user)
		}
		result(c, info)
	case unix.GPIO_V2_GET_LINE_IOCTL:
		request := argument[unix.GPIOV2LineRequest](c)
		if pi.lines[request.Offsets[0]].User != "" {
			return unix.EBUSY
		}
		fd, errno := c.open(fmt.Sprint("line", request.Offsets[0]))
		request.Fd = int32(fd)
		result(c, request)
		return errno
	default:
		return unix.EINVAL
	}
	return 0
}

func (l *Line) answer(c call) unix.Errno {
	const pulls = PullUp | PullDown | NoPull
	switch c.op {
	case setConfigIoctl:
		flags := argument[unix.GPIOV2LineConfig](c).Flags
		if flags&pulls == 0 {
			flags |= l.Flags & pulls
		}
		l.Flags = flags
		if flags&Output != 0 {
			l.drive(false)
		}
	case unix.GPIO_V2_LINE_SET_VALUES_IOCTL:
		if l.Flags&Output == 0 {
			return unix.EPERM
		}
		l.drive(argument[unix.GPIOV2LineValues](c).Bits&1 != 0)
	case unix.GPIO_V2_LINE_GET_VALUES_IOCTL:
		values := unix.GPIOV2LineValues{Mask: 1}
		if l.High {
			values.Bits = 1
		}
		result(c, values)
	default:
		return unix.EINVAL
	}
	return 0
}

func (l *Line) drive(high bool) {
	if l.High && !high {
		l.Falls++
	}
	l.High = high
}
