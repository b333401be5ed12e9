// Package fakepi stands in for the kernel of a Raspberry Pi, so that tests run the real path through periph: its
// drivers, its system calls and their faults. It works on Linux only.
//
// A test gets a /dev, /sys and /boot like those of Raspberry Pi OS, and the GPIO and spidev ioctls of its process and
// of that one's children are answered here. periph's driver for the registers of a Pi 0 to 4 runs only on ARM, and is
// not reached.
package fakepi
