package message

import "strings"

// Curl returns a POSIX shell command that sends the request to url.
func Curl(r *Request, url string) string {
	quote := func(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }
	command := "curl -X " + quote(r.Method) + " " + quote(url)
	for _, h := range r.Headers {
		command += " -H " + quote(h.Name+": "+h.Value)
	}
	return command + " --data-raw " + quote(string(r.Body))
}
