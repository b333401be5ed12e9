package main

import "github.com/spf13/cobra"

func showsCommand(*app) *cobra.Command { return nil }
