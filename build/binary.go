package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
)

func executable(name string) string {
	if runtime.GOOS == "windows" {
		return name + ".exe"
	}
	return name
}

func binaryPath() string { return filepath.Join("build", "bin", executable("countersign")) }

// version is the one in wails.json, with the commit where there is one.
func version() string {
	var project struct {
		Info struct {
			ProductVersion string `json:"productVersion"`
		} `json:"info"`
	}
	file, _ := os.ReadFile("wails.json")
	_ = json.Unmarshal(file, &project)
	if commit := cmd("git", "rev-parse", "--short", "HEAD").output(); commit != "" {
		return project.Info.ProductVersion + "+" + commit
	}
	return project.Info.ProductVersion
}

func buildBinary(window bool) error {
	if err := buildFrontend(); err != nil {
		return err
	}
	build := cmd("go", "build", "-o", binaryPath(), "-ldflags", "-s -w -X main.version="+version())
	if !window {
		say("Building %s without the window. It serves the same interface to a browser.", binaryPath())
		return build.with("CGO_ENABLED=0").run()
	}
	say("Building %s (the first time takes a few minutes)", binaryPath())
	build.args = append(build.args, "-tags", "production,webkit2_41")
	switch runtime.GOOS {
	case "darwin":
		build = build.with("CGO_ENABLED=1", "CGO_LDFLAGS=-framework UniformTypeIdentifiers")
	case "linux":
		build = build.with("CGO_ENABLED=1")
	}
	return build.run()
}

func start(args []string) error {
	if err := buildBinary(windowReady(hasDisplay())); err != nil {
		return err
	}
	return replaceProcess(binaryPath(), args)
}

func bench([]string) error {
	if err := buildBinary(windowReady(false)); err != nil {
		return err
	}
	if err := cmd("go", "run", "./backend/internal/bench", binaryPath()).runTo(os.Stdout); err != nil {
		return err
	}
	return cmd("go", "test", "./backend/diagnose", "-run=^$", "-bench=FullSearch").runTo(os.Stdout)
}
