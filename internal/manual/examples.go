package manual

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"
)

// A Block is a fenced block in the language "console". A comment just above it may say one of:
//
//	<!-- not run: REASON -->
//	<!-- corpus: FILE as NAME -->
type Block struct {
	// Place is its file and line.
	Place string
	// NotRun is the reason why no test can run it, or empty.
	NotRun string
	// CorpusFile, unless empty, is a public graph file that the commands know as LocalName.
	CorpusFile, LocalName string
	Commands              []Command
}

// A Command is what follows a "$ ", with any continued lines and here-document.
type Command struct {
	Place  string
	Script string
	// Output is what the page shows below it, where "..." stands for any text.
	Output string
	// start and end are the offsets of Output in the page.
	start, end int
}

var (
	notRunComment = regexp.MustCompile(`^<!-- not run: (\S.*) -->$`)
	corpusComment = regexp.MustCompile(`^<!-- corpus: (\S+) as (\S+) -->$`)
	hereDocument  = regexp.MustCompile(`<<\s*['"]?(\w+)`)
)

// Blocks returns a page's console blocks. A prompt in any other kind of block is an error, as no test would run it.
func (p Page) Blocks() ([]Block, error) {
	var blocks []Block
	for _, n := range p.nodes() {
		if !n.IsRaw() || n.Type() != ast.TypeBlock || n.Lines().Len() == 0 {
			continue
		}
		lines := n.Lines().Sliced(0, n.Lines().Len())
		block := Block{Place: p.place(lines[0].Start)}
		fenced, isFenced := n.(*ast.FencedCodeBlock)
		isConsole := isFenced && string(fenced.Language(p.Text)) == "console"
		switch {
		case !isConsole && slices.ContainsFunc(lines, p.isPrompt):
			return nil, fmt.Errorf("%s: a block with a prompt must be a console block", block.Place)
		case !isConsole:
			continue
		case !p.isPrompt(lines[0]) || n.Parent().Kind() != ast.KindDocument:
			return nil, fmt.Errorf(`%s: a console block must start with "$ ", and stand outside lists and quotes`, block.Place)
		}

		comment := p.commentAbove(n)
		if match := notRunComment.FindStringSubmatch(comment); match != nil {
			block.NotRun = match[1]
		}
		if match := corpusComment.FindStringSubmatch(comment); match != nil {
			block.CorpusFile, block.LocalName = match[1], match[2]
		}
		for len(lines) > 0 {
			var command Command
			command, lines = p.cutCommand(lines)
			block.Commands = append(block.Commands, command)
		}
		blocks = append(blocks, block)
	}
	return blocks, nil
}

func (p Page) line(s text.Segment) string { return string(s.Value(p.Text)) }

func (p Page) isPrompt(s text.Segment) bool { return strings.HasPrefix(p.line(s), "$ ") }

func (p Page) commentAbove(n ast.Node) string {
	above, isHTML := n.PreviousSibling().(*ast.HTMLBlock)
	if !isHTML {
		return ""
	}
	return strings.TrimSpace(string(above.Lines().Value(p.Text)))
}

// cutCommand takes a command and its output from the start of lines.
func (p Page) cutCommand(lines []text.Segment) (Command, []text.Segment) {
	c := Command{Place: p.place(lines[0].Start)}
	for len(lines) > 0 && !isWhole(c.Script) {
		c.Script += p.line(lines[0])
		c.start = lines[0].Stop
		lines = lines[1:]
	}
	c.Script = strings.TrimPrefix(c.Script, "$ ")

	c.end = c.start
	for len(lines) > 0 && !p.isPrompt(lines[0]) {
		c.end = lines[0].Stop
		lines = lines[1:]
	}
	c.Output = string(p.Text[c.start:c.end])
	return c, lines
}

// isWhole reports whether a shell would run these lines without waiting for more.
func isWhole(script string) bool {
	if match := hereDocument.FindStringSubmatch(script); match != nil {
		return strings.HasSuffix(script, "\n"+match[1]+"\n")
	}
	return script != "" && !strings.HasSuffix(script, "\\\n")
}

// Shows reports whether the page shows this output for the command.
func (c Command) Shows(output string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(c.Output), `\.\.\.`, ".*")
	return regexp.MustCompile(`(?s)\A` + pattern + `\z`).MatchString(output)
}

// ShowsError reports whether the page shows the command failing.
func (c Command) ShowsError() bool { return strings.Contains("\n"+c.Output, "\nhearsay: ") }

// WithOutputs returns a page's text with other outputs for some of its commands.
func (p Page) WithOutputs(outputs map[Command]string) []byte {
	var commands []Command
	for c := range outputs {
		commands = append(commands, c)
	}
	// From the end backwards, so that the offsets still to be used hold.
	slices.SortFunc(commands, func(a, b Command) int { return b.start - a.start })
	changed := slices.Clone(p.Text)
	for _, c := range commands {
		changed = slices.Replace(changed, c.start, c.end, []byte(outputs[c])...)
	}
	return changed
}
