// Package flagnames rewrites the libraries' messages for users of the command line.
//
// A library names what its caller can change by its field, as in Options.MaxTrials.
// On the command line, and in a report, that reads --max-trials.
package flagnames

import "regexp"

// flags maps each field that a message may name to its flag.
var flags = map[string]string{
	"Grid.Messages":   "messages",
	"Grid.Protocols":  "protocol",
	"Grid.Topologies": "graph",

	"Options.AllowDisconnected": "allow-disconnected",
	"Options.BackendName":       "backend",
	"Options.Devices":           "device",
	"Options.Dir":               "out",
	"Options.Directed":          "directed",
	"Options.Columns":           "columns",
	"Options.Member":            "member",
	"Options.NodesFile":         "nodes",
	"Options.Reverse":           "reverse",
	"Options.Format":            "input-format",
	"Options.Graphs":            "graphs",
	"Options.LargestComponent":  "largest-component",
	"Options.MaxTrials":         "max-trials",
	"Options.Memory":            "memory",
	"Options.PerNode":           "per-node",
	"Options.Precision":         "precision",
	"Options.Cuts":              "cuts",
	"Options.Rare":              "rare",
	"Options.Radius":            "radius",
	"Options.Seed":              "seed",
	"Options.Shard":             "shard",
	"Options.Source":            "source",
	"Options.Threads":           "threads",
	"Options.Vary":              "vary",
	"Options.Trials":            "trials",

	"Setting.Crash":      "crash",
	"Setting.FloodHops":  "flood-hops",
	"Setting.LinkLoss":   "link-loss",
	"Setting.NodeCrash":  "node-crash",
	"Setting.NodeSilent": "node-silent",
	"Setting.Quorum":     "quorum",
	"Setting.Sources":    "sources",
	"Setting.Loss":       "loss",
	"Setting.Protocol":   "protocol",
	"Setting.Repeats":    "repeats",
	"Setting.Silent":     "silent",
	"Setting.TTL":        "ttl",
}

// Field matches what may be the name of a field.
var Field = regexp.MustCompile(`\b(Grid|Options|Setting)\.[A-Z]\w*`)

// axis matches one that has no field, and whose flag is its name.
var axis = regexp.MustCompile(`\bGrid\.Axes\["([a-z]+)"\]`)

// Rewrite replaces each field that a message names by its flag.
func Rewrite(message string) string {
	message = axis.ReplaceAllString(message, "--$1")
	return Field.ReplaceAllStringFunc(message, func(field string) string {
		if flag, known := flags[field]; known {
			return "--" + flag
		}
		return field
	})
}
