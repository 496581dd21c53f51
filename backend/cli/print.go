package cli

import (
	"fmt"
	"io"
	"os"
	"strings"

	"countersign/backend/message"
	"countersign/backend/scheme"

	"github.com/mattn/go-isatty"
	"github.com/spf13/cobra"
)

// printer writes for a person. Whatever came from a request goes through message.Visible, so that it cannot drive the terminal.
type printer struct {
	w      io.Writer
	colour bool
}

type style string

const (
	bold   style = "1"
	dim    style = "2"
	red    style = "1;31"
	green  style = "1;32"
	yellow style = "1;33"
)

func newPrinter(cmd *cobra.Command) printer {
	file, isFile := cmd.OutOrStdout().(*os.File)
	wanted := os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	return printer{cmd.OutOrStdout(), wanted && isFile && isatty.IsTerminal(file.Fd())}
}

func (p printer) paint(s style, text string) string {
	if text = message.Visible(text); !p.colour {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

// line writes text that has been painted or made visible.
func (p printer) line(pieces ...string) { fmt.Fprintln(p.w, strings.Join(pieces, " ")) }

func (p printer) row(label, value string) {
	p.line(p.paint(dim, fmt.Sprintf("%-9s", label)), message.Visible(value))
}

func verdictStyle(verdict scheme.Verdict) style {
	switch verdict {
	case scheme.Valid:
		return green
	case scheme.Expired, scheme.NoSecret:
		return yellow
	case scheme.Unchecked:
		return dim
	}
	return red
}

func visibleLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = message.Visible(line)
	}
	return strings.Join(lines, "\n")
}
