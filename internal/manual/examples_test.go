package manual

import (
	"runtime"
	"strings"
	"testing"
)

// pageOf takes ~~~ for the fences, which a raw string cannot hold.
func pageOf(text string) Page {
	return Page{Path: "docs/p.md", Text: []byte(strings.ReplaceAll(text, "~~~", "```"))}
}

const sample = `# Sample

~~~console
$ cat > f <<END
$ not a command
END
$ echo a \
    b
stale
$ cat f
~~~

~~~sh
make
~~~

<!-- not run: needs a cluster -->
~~~console
$ sbatch
~~~

<!-- corpus: a.gz as b.xml -->
~~~console
$ ls
~~~
`

func TestBlocksAreReadAndRewritten(t *testing.T) {
	page := pageOf(sample)
	blocks, err := page.Blocks()
	if err != nil || len(blocks) != 3 || len(blocks[0].Commands) != 3 {
		t.Fatalf("got %+v, %v", blocks, err)
	}
	if blocks[0].NotRun != "" || blocks[1].NotRun != "needs a cluster" || blocks[2].CorpusFile != "a.gz" || blocks[2].LocalName != "b.xml" {
		t.Errorf("the comments are misread: %+v", blocks)
	}
	write, echo, cat := blocks[0].Commands[0], blocks[0].Commands[1], blocks[0].Commands[2]
	if write.Script != "cat > f <<END\n$ not a command\nEND\n" || write.Output != "" {
		t.Errorf("the here-document is %+v", write)
	}
	if echo.Script != "echo a \\\n    b\n" || echo.Output != "stale\n" || echo.Place != "docs/p.md:7" {
		t.Errorf("the continued command is %+v", echo)
	}

	got := page.WithOutputs(map[Command]string{echo: "a b\n", cat: "text\n"})
	want := strings.Replace(string(page.Text), "stale\n$ cat f\n", "a b\n$ cat f\ntext\n", 1)
	if string(got) != want {
		t.Errorf("rewritten as\n%s", got)
	}
}

func TestABlockThatWouldEscapeTheTestIsRefused(t *testing.T) {
	for _, text := range []string{
		"~~~sh\n$ ls\n~~~\n", "~~~\n$ ls\n~~~\n", "    $ ls\n", "~~~console\nls\n~~~\n", "- item\n\n  ~~~console\n  $ ls\n  ~~~\n",
	} {
		if _, err := pageOf(text).Blocks(); err == nil {
			t.Errorf("no error for %q", text)
		}
	}
}

func TestOnlyAnEllipsisMatchesOtherText(t *testing.T) {
	for _, c := range []struct {
		shown, printed string
		want           bool
	}{
		{"", "", true},
		{"", "note\n", false},
		{"0.5\n", "0.5\n", true},
		{"0.5\n", "005\n", false},
		{"a\n", "a\nb\n", false},
		{"about ... s\n", "about 3 s\n", true},
		{"a\n...\nd\n", "a\nb\nc\nd\n", true},
		{"a\n...\nd\n", "a\nb\nc\ne\n", false},
	} {
		if got := (Command{Output: c.shown}).Shows(c.printed); got != c.want {
			t.Errorf("%q shows %q: %v", c.shown, c.printed, got)
		}
	}
}

func TestATerminalGivesBothStreamsAndChecksTheStatus(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs bash and a Unix terminal")
	}
	terminal := Terminal{Dir: t.TempDir(), Bin: t.TempDir()}
	output, err := terminal.Run(t.Context(), Command{Script: "stty size; echo note >&2; ls"})
	if output != "50 132\nnote\n" || err != nil {
		t.Errorf("got %q, %v", output, err)
	}
	for c, wantError := range map[Command]bool{
		{Script: "exit 2"}:                           true,
		{Script: "exit 2", Output: "hearsay: bad\n"}: false,
		{Script: "exit 0", Output: "hearsay: bad\n"}: true,
	} {
		if _, err := terminal.Run(t.Context(), c); (err != nil) != wantError {
			t.Errorf("%+v gave the error %v", c, err)
		}
	}
}

func TestOnlyGeneratedPartsAreReplaced(t *testing.T) {
	page := pageOf("a\n<!-- generated: x -->\nold\n<!-- end -->\nb\n<!-- generated: y -->\n<!-- end -->\n")
	text, names := page.WithGenerated(map[string]string{"x": Table([][]string{{"h"}, {Plain("1|2")}}), "y": "new"})
	const want = "a\n<!-- generated: x -->\n\n| h |\n|---|\n| 1\\|2 |\n\n<!-- end -->\nb\n<!-- generated: y -->\n\nnew\n\n<!-- end -->\n"
	if string(text) != want || strings.Join(names, " ") != "x y" {
		t.Errorf("got %q with %v", text, names)
	}
}
