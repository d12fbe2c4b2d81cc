package manual

import (
	"fmt"
	"regexp"
	"strings"
)

var generatedPart = regexp.MustCompile(`(?ms)^<!-- generated: (.*?) -->\n.*?^<!-- end -->$`)

// WithGenerated returns a page's text with fresh text between each "<!-- generated: NAME -->" and
// the next "<!-- end -->", and those names. parts has the text for each name.
func (p Page) WithGenerated(parts map[string]string) (text []byte, names []string) {
	text = generatedPart.ReplaceAllFunc(p.Text, func(old []byte) []byte {
		name := string(generatedPart.FindSubmatch(old)[1])
		names = append(names, name)
		return fmt.Appendf(nil, "<!-- generated: %s -->\n\n%s\n\n<!-- end -->", name, strings.TrimSpace(parts[name]))
	})
	return text, names
}

var markup = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "<", `\<`, "[", `\[`)

// Plain escapes text that is not Markdown.
func Plain(text string) string { return markup.Replace(text) }

// Code sets text as code, in a paragraph or a table.
func Code(text string) string { return "`" + strings.ReplaceAll(text, "|", `\|`) + "`" }

// Table returns one whose first row is the header.
func Table(rows [][]string) string {
	var table strings.Builder
	for i, row := range rows {
		fmt.Fprintf(&table, "| %s |\n", strings.Join(row, " | "))
		if i == 0 {
			fmt.Fprintf(&table, "%s|\n", strings.Repeat("|---", len(row)))
		}
	}
	return table.String()
}
