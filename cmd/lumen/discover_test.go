package main

import (
	"net/netip"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/lumen-lights/lumen/internal/hardware/artnode"
)

func TestDiscoverListsANodeOnce(t *testing.T) {
	role := artnode.Role{Receives: []int{1, 2, 3, 4, 17}, Sends: []int{9}}
	node, err := new(artnode.Sockets).Join(netip.MustParseAddrPort("127.0.0.1:0"), role)
	if err != nil {
		t.Fatal(err)
	}
	defer node.Close()
	want := regexp.MustCompile(`^address .*\n127.0.0.1 +lumen +1 2 3 4 17 +9 .*\n$`)
	var out strings.Builder
	// A loaded machine needs a longer wait.
	for wait := 50 * time.Millisecond; !want.MatchString(out.String()); wait *= 3 {
		if wait > 20*time.Second {
			t.Fatalf("%v\n%s", err, &out)
		}
		out.Reset()
		cmd := discoverCommand(&app{})
		cmd.SetOut(&out)
		cmd.SetArgs([]string{node.Conn().LocalAddr().String(), "--listen", "127.0.0.1:0", "--wait", wait.String()})
		err = cmd.Execute()
	}
}
