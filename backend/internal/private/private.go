// Package private writes files that only their owner can read.
package private

import (
	"errors"
	"os"
	"path/filepath"
)

// WriteFile replaces a file in one step, so that a reader or a crash finds the old content or the new, never a part.
func WriteFile(path string, data []byte) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+"-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(data)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
