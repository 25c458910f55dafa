package main

import (
	"fmt"
	"slices"
	"strings"
)

func flagHelp(names string) string {
	var b strings.Builder
	for _, f := range flags() {
		if slices.Contains(strings.Fields(names), f.name) {
			fmt.Fprintf(&b, "  %-19s %s\n", "--"+f.name+" "+f.value, f.help)
		}
	}
	return b.String()
}

func overview() string {
	var b strings.Builder
	b.WriteString("usage: nt COMMAND ARGUMENT... [FLAG...]\n\nCommands, each with an example:\n")
	for _, c := range commands() {
		fmt.Fprintf(&b, "  %-9s %-48s nt %s\n", c.name, c.summary, c.example)
	}
	b.WriteString("\nFlags:\n" + flagHelp(commonFlags))
	b.WriteString("\nArguments are expressions: 65537, 0xff, -7, 2^255-19.\n" +
		"The exit status is 0 for an answer, 1 for a mathematical no, 2 for bad input or a limit, and 3 when stopped.")
	return b.String()
}

func runHelp(s *session) error {
	if len(s.args) == 0 {
		s.print(overview())
		return nil
	}
	c, err := findCommand(s.args[0])
	if err != nil {
		return err
	}
	s.print(fmt.Sprintf("usage: nt %s %s\n\nPrints %s.\n%s\nExample:\n  nt %s\n\nFlags:\n%s", c.name, c.usage, c.summary, c.details, c.example,
		strings.TrimSuffix(flagHelp(c.flags)+flagHelp(commonFlags), "\n")))
	return nil
}
