package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/hardware/artnode"
	"github.com/lumen-lights/lumen/output/artnet"
)

func discoverCommand(a *app) *cobra.Command {
	var listen string
	var wait time.Duration
	cmd := &cobra.Command{
		Use:   "discover [ADDRESS...]",
		Short: "Ask Art-Net nodes for their names and universes",
		Long: `Ask Art-Net nodes for their names and universes.

An ADDRESS is a node's, or a network's broadcast address to ask all on it.
Without one, the addresses of the config's Art-Net outputs are asked.`,
		Example: "  lumen discover\n  lumen discover 192.168.1.255",
		RunE: func(cmd *cobra.Command, args []string) error {
			local, err := artnode.ParseListen(listen)
			if err != nil {
				return usagef("--listen: %v", err)
			}
			addresses, err := a.addressesToPoll(args)
			if err != nil {
				return err
			}
			ctx, stop := context.WithTimeout(cmd.Context(), wait)
			defer stop()
			nodes, err := artnode.Discover(ctx, local, addresses)
			if failed, ok := errors.AsType[*net.OpError](err); ok && failed.Op == "listen" &&
				!cmd.Flags().Changed("listen") {
				fmt.Fprintf(cmd.ErrOrStderr(), "warning: %v. Nodes that answer only to port %d will be missed\n",
					err, artnet.Port)
				nodes, err = artnode.Discover(ctx, netip.AddrPortFrom(local.Addr(), 0), addresses)
			}
			if err == nil && nodes == nil {
				err = fmt.Errorf("no node at %s answered within %v; check the address, the cable and any firewall",
					strings.Join(addresses, ", "), wait)
			}
			if err != nil {
				return err
			}
			return listNodes(cmd.OutOrStdout(), nodes)
		},
	}
	cmd.Flags().StringVar(&listen, "listen", "0.0.0.0:6454", "the local `address` to ask from")
	cmd.Flags().DurationVar(&wait, "wait", 3*time.Second, "how long to wait for answers")
	return cmd
}

func (a *app) addressesToPoll(args []string) (addresses []string, err error) {
	for _, address := range args {
		if !strings.Contains(address, ":") {
			address += ":" + strconv.Itoa(artnet.Port)
		}
		addresses = append(addresses, address)
	}
	if addresses != nil {
		return addresses, nil
	}
	cfg, err := a.config()
	if err != nil {
		return nil, err
	}
	for _, out := range cfg.Outputs {
		if out.Type == "artnet" && !slices.Contains(addresses, out.DMX().Address) {
			addresses = append(addresses, out.DMX().Address)
		}
	}
	if addresses == nil {
		return nil, usagef("the config has no Art-Net output; name a node, or a network's broadcast address")
	}
	return addresses, nil
}

func listNodes(w io.Writer, nodes []artnode.Node) error {
	list := func(universes []int) string {
		return strings.Trim(fmt.Sprint(universes), "[]")
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "address\tname\treceives\tsends\tMAC\tdescription\treport")
	for _, node := range nodes {
		fmt.Fprintf(table, "%v\t%s\t%s\t%s\t%v\t%s\t%s\n",
			node.Address, node.Name, list(node.Receives), list(node.Sends), node.MAC, node.LongName, node.Report)
	}
	return table.Flush()
}
