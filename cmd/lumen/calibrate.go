package main

import "github.com/spf13/cobra"

func calibrateCommand(*app) *cobra.Command { return nil }
