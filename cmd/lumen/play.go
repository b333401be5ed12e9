package main

import "github.com/spf13/cobra"

func playCommand(*app) *cobra.Command { return nil }
