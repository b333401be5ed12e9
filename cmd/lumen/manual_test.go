package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// A command's flags are in its row of the table of commands, or in its own section.
func TestTheManualHasEveryCommandAndFlag(t *testing.T) {
	page, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	commands := listedInHelp(t, "Available Commands", `^  (\w+)`)
	if len(commands) == 0 {
		t.Fatal("the help lists no commands")
	}
	for _, command := range commands {
		if command == "help" {
			continue
		}
		row := regexp.MustCompile("(?m)^\\| \\[?`" + command + "[ `].*").FindString(string(page))
		if row == "" {
			t.Errorf("docs/commands.md has no row for %s", command)
		}
		_, section, _ := strings.Cut(string(page), "\n## "+command+"\n")
		section, _, _ = strings.Cut(section, "\n## ")
		for _, flag := range listedInHelp(t, "Flags", `^ +(?:-\w, )?(--[\w-]+)`, command) {
			if flag != "--help" && !regexp.MustCompile("`"+flag+"[ `]").MatchString(row+section) {
				t.Errorf("docs/commands.md lacks %s %s", command, flag)
			}
		}
	}
}

// listedInHelp returns what a pattern captures in each line under one heading of a command's help.
func listedInHelp(t *testing.T, heading, pattern string, command ...string) (names []string) {
	help, err := exec.Command("lumen", append(command, "--help")...).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, list, _ := strings.Cut(string(help), "\n"+heading+":\n")
	list, _, _ = strings.Cut(list, "\n\n")
	for _, match := range regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(list, -1) {
		names = append(names, match[1])
	}
	return names
}
