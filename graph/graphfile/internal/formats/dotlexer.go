package formats

import (
	"slices"
	"strings"

	"github.com/hearsay-sim/hearsay/graph/graphfile/internal/textio"
)

// A dotToken is a name, a keyword or a piece of punctuation.
type dotToken struct {
	kind string // one of the constants below, or else the keyword or punctuation itself
	text string
}

const (
	dotName = "a name"
	dotLink = "an edge"
	// dotUnquoted is the likes of 10.0.0.1, 2a and node-1, which Graphviz would cut into several nodes.
	dotUnquoted = "a name that needs quotes"
	dotEnd      = "the end of the file"
)

var dotKeywords = []string{"graph", "digraph", "subgraph", "node", "edge", "strict"}

type dotLexer struct{ *textio.Scanner }

func (l dotLexer) next() dotToken {
	l.skipSpace()
	l.Token = l.Token[:0]
	switch {
	case l.C == textio.EndOfText:
		return dotToken{kind: dotEnd}
	case l.C == '"':
		l.quoted()
	case l.C == '<':
		l.html()
	case l.C == '-' && (l.Peek() == '-' || l.Peek() == '>'):
		l.Take()
		l.Take()
		return dotToken{kind: dotLink, text: string(l.Token)}
	case l.atLetter():
		l.word()
		if strings.ContainsAny(string(l.Token), ".-") {
			return dotToken{kind: dotUnquoted, text: string(l.Token)}
		}
		if lower := strings.ToLower(string(l.Token)); slices.Contains(dotKeywords, lower) {
			return dotToken{kind: lower, text: string(l.Token)}
		}
	case l.atDigit() || l.C == '.' || l.C == '-':
		l.word()
		if !textio.IsNumber(string(l.Token)) {
			return dotToken{kind: dotUnquoted, text: string(l.Token)}
		}
	default:
		l.Take()
		return dotToken{kind: string(l.Token), text: string(l.Token)}
	}
	return dotToken{kind: dotName, text: string(l.Token)}
}

func (l dotLexer) atLetter() bool {
	return l.C == '_' || l.C >= 0x80 || l.C|0x20 >= 'a' && l.C|0x20 <= 'z'
}

func (l dotLexer) atDigit() bool { return l.C >= '0' && l.C <= '9' }

// word takes everything that a person would read as one name.
func (l dotLexer) word() {
	l.Take()
	for l.atDigit() || l.atLetter() || l.C == '.' || l.C == '-' && l.Peek() != '-' && l.Peek() != '>' {
		l.Take()
	}
}

// quoted reads a string, and any others that + joins to it.
func (l dotLexer) quoted() {
	for l.C == '"' {
		line := l.Log.Line
		for l.Advance(); l.C != '"'; {
			switch next := l.Peek(); {
			case l.C == textio.EndOfText:
				l.Log.FailAt(line, "the string that starts here is never closed")
				return
			case l.C == '\\' && next == '\n':
				l.Advance()
				l.Advance()
			case l.C == '\\' && next == '"':
				l.Advance()
				l.Take()
			case l.C == '\\' && next == '\\':
				l.Take()
				l.Take()
			default:
				l.Take()
			}
		}
		l.Advance()
		l.skipSpace()
		if l.C != '+' {
			return
		}
		l.Advance()
		l.skipSpace()
	}
	l.Log.Failf("+ must be followed by a quoted string")
}

func (l dotLexer) html() {
	line := l.Log.Line
	l.Advance()
	for depth := 1; ; l.Take() {
		switch l.C {
		case '<':
			depth++
		case '>':
			depth--
		}
		if depth == 0 {
			l.Advance()
			return
		}
		if l.C == textio.EndOfText {
			l.Log.FailAt(line, "the < here is never closed")
			return
		}
	}
}

func (l dotLexer) skipSpace() {
	for {
		switch {
		case l.AtSpace():
			l.Advance()
		case l.C == '#' || l.C == '/' && l.Peek() == '/':
			l.SkipLine()
		case l.C == '/' && l.Peek() == '*':
			l.skipBlockComment()
		default:
			return
		}
	}
}

func (l dotLexer) skipBlockComment() {
	line := l.Log.Line
	l.Advance()
	for l.Advance(); l.C != '*' || l.Peek() != '/'; l.Advance() {
		if l.C == textio.EndOfText {
			l.Log.FailAt(line, "the comment that starts here is never closed")
			return
		}
	}
	l.Advance()
	l.Advance()
}
