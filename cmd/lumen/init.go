package main

import "github.com/spf13/cobra"

func initCommand(*app) *cobra.Command { return nil }
