package main

import "github.com/spf13/cobra"

func diffCommand(*app) *cobra.Command { return nil }
