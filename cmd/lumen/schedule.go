package main

import "github.com/spf13/cobra"

func scheduleCommand(*app) *cobra.Command { return nil }
