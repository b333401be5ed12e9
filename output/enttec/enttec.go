// Package enttec sends a DMX universe through an Enttec DMX USB Pro, or any widget that speaks its serial protocol.
// The widget times the cable itself, and repeats the last levels until it is given others.
package enttec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"go.bug.st/serial"

	"github.com/lumen-lights/lumen/output"
	"github.com/lumen-lights/lumen/output/dmx"
)

// A message is start, a label, a little-endian length, the data, and end.
const (
	start, end  = 0x7e, 0xe7
	sendDMX     = 6
	receiveDMX  = 8
	onlyChanges = 1

	baudRate     = 115200 // the Pro ignores it; imitations on a real UART do not
	writeTimeout = time.Second
)

// NewPackets returns the message that carries 512 channels. The widget has one universe: number 1.
func NewPackets(universes []dmx.Universe) (*dmx.Packets, error) {
	if err := dmx.Check(universes, 1, 1); err != nil {
		return nil, err
	}
	const startCode = 0
	header := binary.LittleEndian.AppendUint16([]byte{start, sendDMX}, 1+dmx.MaxChannels)
	packets := &dmx.Packets{}
	packets.Add(append(header, startCode), dmx.MaxChannels, end)
	return packets, nil
}

// Open returns a sink for a serial port, such as "/dev/ttyUSB0" or "COM3". It is an [output.Releaser].
func Open(name string) (output.Sink, error) {
	port, err := serial.Open(name, &serial.Mode{BaudRate: baudRate})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	s := &sink{
		name: name, port: port,
		messages: make(chan []byte), written: make(chan error, 1), timeout: time.NewTimer(writeTimeout),
	}
	go s.run(s.messages)
	return s, nil
}

// A sink writes on a goroutine of its own, because a serial port has no deadline and a widget can hang.
type sink struct {
	name     string
	port     serial.Port
	message  []byte // a copy, which a write that has timed out may still read
	messages chan []byte
	written  chan error
	timeout  *time.Timer
	stuck    bool
}

func (s *sink) run(messages <-chan []byte) {
	for rest := range messages {
		var err error
		for len(rest) > 0 && err == nil {
			var n int
			n, err = s.port.Write(rest)
			rest = rest[max(n, 0):]
		}
		s.written <- err
	}
}

func (s *sink) Write(transfers []output.Transfer) error {
	for _, transfer := range transfers {
		if err := s.send(transfer.Bytes); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

func (s *sink) send(message []byte) error {
	if !s.stuck {
		s.message = append(s.message[:0], message...)
		s.messages <- s.message
		s.timeout.Reset(writeTimeout)
		select {
		case err := <-s.written:
			return err
		case <-s.timeout.C:
			s.stuck = true
		}
	}
	return errors.New("the widget takes no data; unplug it and plug it in again")
}

// Release turns the widget's port into an input, which ends its signal on the cable until the next Write.
func (s *sink) Release() error {
	return s.Write([]output.Transfer{{Bytes: []byte{start, receiveDMX, 1, 0, onlyChanges, end}}})
}

func (s *sink) Close() error {
	if s.messages == nil {
		return nil
	}
	close(s.messages)
	if s.stuck {
		_ = s.port.ResetOutputBuffer() // ends the write, which would keep the port open; Close reports what is left
	}
	s.messages, s.stuck = nil, true
	return s.port.Close()
}
