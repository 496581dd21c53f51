package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

const (
	linter        = "github.com/golangci/golangci-lint/v2/cmd/golangci-lint"
	linterVersion = "v2.14.0"
	oracles       = "backend/internal/oracle/node"
)

type step struct {
	name string
	run  func() error
}

func test(only []string) error {
	steps := []step{{"lint", lintGo}, {"frontend", checkFrontend}, {"go", testGo}, {"browser", testBrowser}}
	for _, name := range only {
		if !slices.ContainsFunc(steps, func(s step) bool { return s.name == name }) {
			return fmt.Errorf("there is no step %q: use lint, frontend, go or browser", name)
		}
	}
	var failed []string
	for _, s := range steps {
		if len(only) > 0 && !slices.Contains(only, s.name) {
			continue
		}
		say("Step %s", s.name)
		began := time.Now()
		if err := s.run(); err != nil {
			say("Step %s failed: %v", s.name, err)
			failed = append(failed, s.name)
		} else {
			say("Step %s passed in %s", s.name, time.Since(began).Round(time.Second))
		}
	}
	if len(failed) > 0 {
		return fmt.Errorf("these steps failed: %s", strings.Join(failed, ", "))
	}
	return nil
}

func lintGo() error {
	cache, err := os.UserCacheDir()
	if err != nil {
		return err
	}
	folder := filepath.Join(cache, "countersign-build", "golangci-lint-"+linterVersion+"-"+runtime.Version())
	program := filepath.Join(folder, executable("golangci-lint"))
	if _, err := os.Stat(program); err != nil {
		say("Compiling golangci-lint %s, once", linterVersion)
		// Without optimisation it compiles in about half the time, and is still quick on a tree this size.
		if err := cmd("go", "install", "-gcflags=all=-N -l", linter+"@"+linterVersion).with("GOBIN="+folder, "CGO_ENABLED=0").run(); err != nil {
			return err
		}
	}
	return cmd(program, "run").run()
}

func checkFrontend() error {
	if err := npmInstall(frontend); err != nil {
		return err
	}
	for _, script := range []string{"types", "check", "lint", "test"} {
		if err := npmRun(script).runTo(os.Stdout); err != nil {
			return err
		}
	}
	return nil
}

// needOracles installs the SDKs and languages that the tests check Countersign against.
// Where a language cannot be installed for the user, the tests that need it are skipped and say so.
func needOracles() (env []string, err error) {
	if err := npmInstall(oracles); err != nil {
		return nil, err
	}
	err = needTools("the tests", tool{"python3", "python3"}, tool{"gcc", "build-essential"}, tool{"curl", "curl"},
		tool{"php", "php-cli"}, tool{"ruby", "ruby"}, tool{"javac", "default-jdk-headless"})
	if err == nil {
		err = needPackages("the tests", "python3-flask", "python3-fastapi", "python3-httpx", "python3-django",
			"ruby-actionpack", "ruby-activesupport", "libjackson2-databind-java", "libgoogle-gson-java", "mono-mcs", "libnewtonsoft-json5.0-cil")
	}
	if err != nil {
		say("Some tests will be skipped: %v", err)
		return nil, nil
	}
	return []string{"COUNTERSIGN_ORACLES=required"}, nil
}

func testGo() error {
	env, err := needOracles()
	if err != nil {
		return err
	}
	args := []string{"go", "test", "./..."}
	if cmd("go", "env", "CGO_ENABLED").output() == "1" {
		args = append(args, "-race")
	}
	return cmd(args...).with(env...).runTo(os.Stdout)
}

func testBrowser() error {
	if err := npmInstall(oracles); err != nil {
		return err
	}
	window := windowReady(true)
	if err := buildBinary(window); err != nil {
		return err
	}
	browser, err := findBrowser()
	if err != nil {
		return err
	}
	run := npmRun("e2e").with("COUNTERSIGN_BROWSER=" + browser)
	if window && runtime.GOOS == "linux" {
		if err := needTools("testing the window", tool{"Xvfb", "xvfb"}, tool{"xdotool", "xdotool"}); err != nil {
			say("The window's test will be skipped: %v", err)
		} else {
			run = run.with("COUNTERSIGN_TEST_WINDOW=1")
		}
	}
	return run.runTo(os.Stdout)
}

// findBrowser returns the path of a Chromium, or nothing once Playwright has installed its own.
func findBrowser() (string, error) {
	release, _ := os.ReadFile("/etc/os-release")
	// Ubuntu's chromium package is a stub for a snap, which Playwright cannot drive.
	if strings.Contains(string(release), "\nID=debian") && os.Getenv("COUNTERSIGN_BROWSER") == "" {
		if err := needTools("the browser tests", tool{"chromium", "chromium"}); err != nil {
			say("%v", err)
		}
	}
	for _, name := range []string{os.Getenv("COUNTERSIGN_BROWSER"), "google-chrome", "chromium"} {
		if path, err := exec.LookPath(name); err == nil && !strings.HasPrefix(path, "/snap/") {
			return path, nil
		}
	}
	return "", cmd("npm", "exec", "playwright", "install", "chromium").in(frontend).run()
}
