package draft

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
)

const maxAnswer = 4 << 20

// A process is a worker as the playing process sees it.
type process struct {
	command  *exec.Cmd
	requests chan Request // holds the one that is being worked on, so that ask never waits
	messages chan []byte
	stopped  chan struct{}
	stderr   firstBytes
}

func startProcess(first setup) (worker, error) {
	p := &process{requests: make(chan Request, 1), messages: make(chan []byte), stopped: make(chan struct{})}
	program, err := ownProgram()
	if err != nil {
		return nil, fmt.Errorf("the preview cannot start: %w", err)
	}
	p.command = exec.Command(program, Command)
	p.command.Env, p.command.Stderr = append(os.Environ(), "GOMAXPROCS=1"), &p.stderr
	isolate(p.command)
	in, inErr := p.command.StdinPipe()
	out, outErr := p.command.StdoutPipe()
	if err := errors.Join(inErr, outErr, p.command.Start()); err != nil {
		return nil, fmt.Errorf("the preview cannot start: %w", err)
	}
	lowerPriority(p.command.Process.Pid)
	go p.write(json.NewEncoder(in), first)
	go p.read(out)
	return p, nil
}

func (p *process) write(to *json.Encoder, first setup) {
	for err := to.Encode(first); err == nil; {
		select {
		case request := <-p.requests:
			err = to.Encode(request)
		case <-p.stopped:
			return
		}
	}
}

func (p *process) read(from io.Reader) {
	defer close(p.messages)
	for {
		var length uint32
		if err := binary.Read(from, binary.LittleEndian, &length); err != nil || length > maxAnswer {
			return
		}
		message := make([]byte, length)
		if _, err := io.ReadFull(from, message); err != nil {
			return
		}
		select {
		case p.messages <- message:
		case <-p.stopped:
			return
		}
	}
}

func (p *process) ask(request Request)    { p.requests <- request }
func (p *process) answers() <-chan []byte { return p.messages }

func (p *process) stop() error {
	close(p.stopped)
	_ = p.command.Process.Kill() // it may have ended already
	_ = p.command.Wait()         // its state says the same
	if line, _, _ := strings.Cut(p.stderr.kept.String(), "\n"); line != "" {
		return errors.New(line)
	}
	return errors.New(p.command.ProcessState.String())
}

// firstBytes keeps the start of what is written to it.
type firstBytes struct{ kept bytes.Buffer }

func (f *firstBytes) Write(data []byte) (int, error) {
	const limit = 500
	f.kept.Write(data[:min(len(data), limit-f.kept.Len())])
	return len(data), nil
}
