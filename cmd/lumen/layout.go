package main

import "github.com/spf13/cobra"

func layoutCommand(*app) *cobra.Command { return nil }
