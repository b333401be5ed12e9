package main

import "github.com/spf13/cobra"

func diagnoseCommand(*app) *cobra.Command { return nil }
