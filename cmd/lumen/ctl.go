package main

import "github.com/spf13/cobra"

func ctlCommand(*app) *cobra.Command { return nil }
