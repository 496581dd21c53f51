//go:build !linux

package secrets

import "runtime"

func hasKeychain() bool { return runtime.GOOS == "darwin" || runtime.GOOS == "windows" }
