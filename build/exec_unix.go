//go:build unix

package main

import (
	"os"
	"syscall"
)

// replaceProcess becomes the program, so that signals reach it directly.
func replaceProcess(path string, args []string) error {
	return syscall.Exec(path, append([]string{path}, args...), os.Environ())
}
