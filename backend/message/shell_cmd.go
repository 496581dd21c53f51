package message

import (
	"regexp"
	"slices"
	"strings"
)

var (
	cmdVariable    = regexp.MustCompile(`^%[A-Za-z_]\w*%`)
	percentEscapes = regexp.MustCompile(`^%[[:xdigit:]]{2}\w*%[[:xdigit:]]{2}`)
	backslashRun   = regexp.MustCompile(`\\+["[\]{}]?`)
	psVariable     = regexp.MustCompile(`^\$(?:[\w:]+|[({][^)}\n]*.?)`)
)

// splitCmd finds the curl commands in text for cmd.exe, which removes carets and leaves the program to split its own arguments.
func splitCmd(text string) ([]invocation, error) {
	// Browsers put a caret before every special character, whatever the quotes around it.
	fromBrowser := strings.Contains(text, ` ^"`) || strings.Contains(text, `^\^"`)
	var commands [][]string
	var line strings.Builder
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '^' && (!quoted || fromBrowser):
			// After a line break it is the next character that is escaped, so ^ and two line breaks make one.
			if i++; strings.HasPrefix(text[i:], "\n") && !hasAnyPrefix(text[i+1:], "^", `"`) {
				i++
			} else if strings.HasPrefix(text[i:], "\n") {
				continue
			}
			line.WriteString(text[min(i, len(text)):min(i+1, len(text))])
		case c == '%' && cmdVariable.MatchString(text[i:]) && !percentEscapes.MatchString(text[i:]):
			return nil, expansionError(cmdVariable.FindString(text[i:]))
		case c == '\n', !quoted && (c == '|' || c == '>' || c == '&' && i > 0 && text[i-1] == ' '):
			commands, quoted = append(commands, splitArguments(line.String(), fromBrowser)), false
			line.Reset()
		default:
			quoted = quoted != (c == '"')
			line.WriteByte(c)
		}
	}
	return curlRuns(append(commands, splitArguments(line.String(), fromBrowser)))
}

// splitArguments splits a command line as Microsoft's C runtime does.
func splitArguments(line string, fromBrowser bool) []string {
	// Browsers double every backslash, though the runtime halves only those before a quote. The request had single ones.
	doubled := fromBrowser && !slices.ContainsFunc(backslashRun.FindAllString(line, -1), func(run string) bool {
		return len(run)%2 == 1 && strings.HasSuffix(run, `\`)
	})
	var words wordList
	quoted := false
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '\\':
			count := len(line[i:]) - len(strings.TrimLeft(line[i:], `\`))
			i += count - 1
			switch beforeQuote := strings.HasPrefix(line[i+1:], `"`); {
			case beforeQuote && count%2 == 1:
				words.add(strings.Repeat(`\`, count/2) + `"`)
				i++
			case beforeQuote || doubled:
				words.add(strings.Repeat(`\`, (count+1)/2))
			default:
				words.add(strings.Repeat(`\`, count))
			}
		case quoted && strings.HasPrefix(line[i:], `""`):
			words.add(`"`)
			i++
		case c == '"':
			words.add("")
			quoted = !quoted
		case !quoted && (c == ' ' || c == '\t'):
			words.end()
		default:
			words.add(line[i : i+1])
		}
	}
	return words.take()
}

// splitPowerShell finds the curl commands in text for PowerShell.
func splitPowerShell(text string) ([]invocation, error) {
	var commands [][]string
	var words wordList
	var quote byte
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == quote && strings.HasPrefix(text[i+1:], text[i:i+1]):
			words.add(text[i : i+1])
			i++
		case c == quote:
			quote = 0
		case quote == '\'':
			words.add(text[i : i+1])
		case c == '`' && i+1 < len(text):
			if i++; quote == 0 && text[i] == '\n' {
				words.end()
			} else {
				words.add(psEscape(text[i : i+1]))
			}
		case c == '$' && psVariable.MatchString(text[i:]):
			return nil, expansionError(psVariable.FindString(text[i:]))
		case quote != 0:
			words.add(text[i : i+1])
		case c == '\'' || c == '"':
			words.add("")
			quote = c
		case c == ' ' || c == '\t':
			words.end()
		case strings.IndexByte("\n;|>", c) >= 0:
			commands = append(commands, psArguments(words.take()))
		default:
			words.add(text[i : i+1])
		}
	}
	if quote != 0 {
		runs, _ := curlRuns(commands)
		return runs, syntaxError("a quote is never closed")
	}
	return curlRuns(append(commands, psArguments(words.take())))
}

func psEscape(c string) string {
	if i := strings.Index("0abefnrtv", c); i >= 0 {
		return "\x00\a\b\x1b\f\n\r\t\v"[i : i+1]
	}
	return c
}

// psArguments undoes the \" that Windows PowerShell needs in order to pass a quote to a program.
func psArguments(words []string) []string {
	for i, word := range words {
		if quotes := strings.Count(word, `"`); quotes > 0 && quotes == strings.Count(word, `\"`) {
			words[i] = splitArguments(`"`+word+`"`, false)[0]
		}
	}
	return words
}

func curlRuns(commands [][]string) (runs []invocation, err error) {
	for _, words := range commands {
		if len(words) > 0 && words[0] == "&" {
			words = words[1:]
		}
		switch {
		case len(words) == 0:
		case strings.HasPrefix(words[0], "-"):
			return nil, lostLineError(words[0])
		case curlName.MatchString(words[0]):
			spansLines := slices.ContainsFunc(words, func(word string) bool { return strings.Contains(word, "\n") })
			runs = append(runs, invocation{args: words[1:], spansLines: spansLines})
		}
	}
	return runs, nil
}

// wordList builds arguments piece by piece. A pair of quotes with nothing inside is an argument too.
type wordList struct {
	done    []string
	word    []byte
	started bool
}

func (w *wordList) add(piece string) { w.word, w.started = append(w.word, piece...), true }

func (w *wordList) end() {
	if w.started {
		w.done = append(w.done, string(w.word))
	}
	w.word, w.started = w.word[:0], false
}

func (w *wordList) take() []string {
	w.end()
	words := w.done
	w.done = nil
	return words
}
