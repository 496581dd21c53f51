package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"text/template"
)

// packageApp makes one app for both Apple silicon and Intel.
func packageApp(work string) (string, error) {
	if !windowReady(true) {
		return "", unavailableError{errors.New("it needs Apple's compiler")}
	}
	app := filepath.Join(work, "Countersign.app")
	program := filepath.Join(work, "universal")
	join := cmd("lipo", "-create", "-output", program)
	for _, arch := range []string{"arm64", "amd64"} {
		part := filepath.Join(work, arch)
		if err := (target{os: "darwin", arch: arch, window: true}).compile(part); err != nil {
			return "", err
		}
		join.args = append(join.args, part)
	}
	if err := join.run(); err != nil {
		return "", err
	}
	if err := writeBundle(app, program); err != nil {
		return "", err
	}
	// Apple silicon runs nothing without a signature. This one names no developer.
	if err := cmd("codesign", "--force", "--sign", "-", app).run(); err != nil {
		return "", err
	}
	path := packagePath("Countersign", "macos_universal.zip")
	return path, cmd("ditto", "-c", "-k", "--keepParent", app, path).run()
}

func writeBundle(app, program string) error {
	// The Wails CLI fills in the same template.
	source, err := template.ParseFiles("build/darwin/Info.plist")
	if err != nil {
		return err
	}
	var plist bytes.Buffer
	if err := source.Execute(&plist, map[string]any{"Info": readProduct(), "OutputFilename": "countersign"}); err != nil {
		return err
	}
	png, err := os.ReadFile("build/appicon.png")
	if err != nil {
		return err
	}
	return writeFiles(filepath.Join(app, "Contents"),
		file{name: "Info.plist", mode: 0o644, content: plist.Bytes()},
		file{name: "MacOS/countersign", mode: 0o755, from: program},
		// An ic10 entry is a PNG of 1024 pixels square.
		file{name: "Resources/iconfile.icns", mode: 0o644, content: icnsEntry("icns", icnsEntry("ic10", png))},
		file{name: "Resources/LICENSE", mode: 0o644, from: licence.from})
}

func icnsEntry(tag string, content []byte) []byte {
	return append(binary.BigEndian.AppendUint32([]byte(tag), uint32(8+len(content))), content...)
}
