package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hearsay-sim/hearsay/internal/stream"
	"github.com/hearsay-sim/hearsay/internal/suggest"
)

// setOptions tells the caller which flags there are, and gives the command's the request's values.
func (c *caller) setOptions(cmd *cobra.Command) error {
	// A message may name another command's flag.
	c.Start(flagKinds(append(slices.Clone(cmd.Root().Commands()), cmd)...))
	kinds := flagKinds(cmd)
	for _, name := range slices.Sorted(maps.Keys(c.request.Options)) {
		if kinds[name] == "" {
			return unknownOption(cmd, name, slices.Sorted(maps.Keys(kinds)))
		}
		if err := c.setOption(cmd, cmd.Flags().Lookup(name), c.request.Options[name]); err != nil {
			return err
		}
	}
	return nil
}

// flagKinds returns the kind of value that each flag takes. The last command that has a flag decides.
func flagKinds(commands ...*cobra.Command) map[string]string {
	kinds := map[string]string{}
	for _, cmd := range commands {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { kinds[flag.Name] = flag.Value.Type() })
	}
	delete(kinds, "format") // the stream is the format
	return kinds
}

func unknownOption(cmd *cobra.Command, name string, known []string) error {
	if nearest, found := suggest.Nearest(name, known); found {
		return usagef("%s has no option --%s (did you mean --%s?)", cmd.Name(), name, nearest)
	}
	return usagef("%s has no option --%s: it has --%s", cmd.Name(), name, strings.Join(known, ", --"))
}

func (c *caller) setOption(cmd *cobra.Command, flag *pflag.Flag, value any) error {
	// A flag that names a file of details takes true, for the table alone.
	if i := slices.IndexFunc(stream.Details, func(d *stream.Detail) bool { return d.Flag == flag.Name }); i >= 0 {
		if value != false {
			c.details = append(c.details, stream.Details[i])
		}
		if value == true || value == false {
			return nil
		}
	}
	texts, err := optionTexts(flag, value)
	if err != nil {
		return usagef("--%s %w", flag.Name, err)
	}
	for _, text := range texts {
		if err := cmd.Flags().Set(flag.Name, text); err != nil {
			return explainFlagError(cmd, err)
		}
	}
	return nil
}

// optionTexts returns what each use of the flag would be given on a command line.
func optionTexts(flag *pflag.Flag, value any) (texts []string, err error) {
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	kind := flag.Value.Type()
	for _, item := range items {
		switch item.(type) {
		case bool:
			if kind != "bool" {
				return nil, errors.New("takes a value, and is no switch")
			}
		case string, json.Number:
			if kind == "bool" {
				return nil, fmt.Errorf("is a switch, which is true or false, not %q", item)
			}
		default:
			return nil, errors.New("takes text and numbers, alone or in one list")
		}
		texts = append(texts, fmt.Sprint(item))
	}
	switch {
	case len(texts) == 0:
		return nil, errors.New("has an empty list; give a value, or leave it out")
	case kind == "LIST" || kind == "A,B":
		return []string{strings.Join(texts, ",")}, nil
	case len(texts) > 1 && !repeatable(flag):
		return nil, errors.New("takes one value, as it is no axis of the grid; make a call for each")
	}
	return texts, nil
}
