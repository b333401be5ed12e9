package main

import (
	"github.com/spf13/cobra"

	"github.com/lumen-lights/lumen/internal/live/draft"
)

// draftCommand is how `lumen run` starts the process that previews a draft for the editor.
func draftCommand(*app) *cobra.Command {
	return &cobra.Command{
		Use:    draft.Command,
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE:   func(*cobra.Command, []string) error { return draft.Work() },
	}
}
