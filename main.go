// Countersign is a desktop webhook inspector that shows why a signature does not match.
package main

import (
	"context"
	"embed"
	"io/fs"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"countersign/backend/cli"
)

//go:embed all:frontend/dist
var dist embed.FS

// version is set by the build.
var version = "dev"

// program gets its Window from app.go, in builds that have one.
var program cli.Program

func main() {
	program.Version = version
	program.Assets, _ = fs.Sub(dist, "frontend/dist")

	// The live heap is small, so collecting less often costs little memory and leaves more of a core for capture.
	// The limit keeps that from multiplying a few large bodies.
	debug.SetGCPercent(300)
	debug.SetMemoryLimit(128 << 20)

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for an orderly stop. A second one ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(program.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
