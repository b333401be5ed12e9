package main

import "github.com/spf13/cobra"

func testCommand(*app) *cobra.Command { return nil }
