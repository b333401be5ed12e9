package main

import "github.com/spf13/cobra"

func identifyCommand(*app) *cobra.Command { return nil }
