package experiment

import (
	"fmt"
	"strings"

	"github.com/hearsay-sim/hearsay/internal/rare"
)

// A Cut is one way to fail: a set of nodes that the message does not get into.
type Cut struct {
	rare.Cut
	// Rate is the chance that a trial misses just this set, and Share is that over the failure rate.
	Rate, Share float64
}

// A reader is shown mostNamed entries of a list, and mostLetters of an id.
const mostNamed, mostLetters = 6, 20

// Describe says in a line who is cut off, and behind what.
func (c *Cut) Describe() string {
	links := c.DescribeLinks()
	if c.LinkCount > mostNamed {
		links = fmt.Sprintf("%d links", c.LinkCount)
	}
	return fmt.Sprintf("%s, behind %s, in %s%% of failures", c.DescribeNodes(), links, significant(100*c.Share, 2))
}

// DescribeNodes says who is cut off.
func (c *Cut) DescribeNodes() string {
	switch {
	case len(c.Spared) > 0 && len(c.Spared) <= mostNamed:
		return "all but " + few(c.Spared, len(c.Spared), shortID)
	case len(c.Spared) > 0:
		return fmt.Sprintf("%d nodes (not %s)", c.Size, shortID(c.Spared[0]))
	case c.Size == 1:
		return "node " + shortID(c.Nodes[0])
	case c.Size > mostNamed:
		return fmt.Sprintf("%d nodes (such as %s)", c.Size, shortID(c.Nodes[0]))
	}
	return "nodes " + few(c.Nodes, c.Size, shortID)
}

// DescribeLinks names the first few.
func (c *Cut) DescribeLinks() string {
	if c.LinkCount == 0 {
		return "no link at all"
	}
	return few(c.Links, c.LinkCount, func(link [2]string) string { return shortID(link[0]) + "→" + shortID(link[1]) })
}

// few names the first of some items, of which there are so many in all.
func few[T any](items []T, count int, name func(T) string) string {
	var names []string
	for _, item := range items[:min(len(items), mostNamed)] {
		names = append(names, name(item))
	}
	if len(names) < count {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), count-len(names))
	}
	return strings.Join(names, ", ")
}

func shortID(id string) string {
	if letters := []rune(id); len(letters) > mostLetters {
		return string(letters[:mostLetters/2]) + "…" + string(letters[len(letters)-mostLetters/4:])
	}
	return id
}
