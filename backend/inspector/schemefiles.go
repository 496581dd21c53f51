package inspector

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"countersign/backend/internal/private"
	"countersign/backend/scheme"
)

var builtin = sync.OnceValue(scheme.Builtin)

// Library is the built-in schemes and those in a data folder.
type Library struct {
	scheme.Catalogue
	// Faults says what is wrong with each file that was left out.
	Faults []string

	// paths holds the file of each of the user's schemes, by id.
	paths map[string]string
	// state changes when the files do.
	state string
}

func schemeFolder(data string) string { return filepath.Join(data, "schemes") }

// schemeFiles lists the files that could be schemes. It skips the hidden ones that editors and macOS leave about.
func schemeFiles(data string) (paths []string, state string, err error) {
	entries, err := os.ReadDir(schemeFolder(data))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, "", nil
	}
	for _, entry := range entries {
		path := filepath.Join(schemeFolder(data), entry.Name())
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && entry.Name()[0] != '.' && strings.EqualFold(filepath.Ext(path), ".toml") {
			paths, state = append(paths, path), state+fmt.Sprintln(path, info.Size(), info.ModTime())
		}
	}
	return paths, state, err
}

// LoadLibrary reads the schemes of a data folder, which need not exist. A user's scheme takes the place of a built-in
// one with its id, so that it goes on working when a later version ships that provider.
func LoadLibrary(data string) Library {
	paths, state, err := schemeFiles(data)
	library := Library{paths: map[string]string{}, state: state}
	if err != nil {
		library.Faults = []string{fmt.Sprintf("Your schemes cannot be listed: %v.", err)}
	}
	var own []*scheme.Scheme
	for _, path := range paths {
		s, err := readScheme(path)
		if err == nil && library.paths[s.ID] != "" {
			err = fmt.Errorf("%s already has the id %s", filepath.Base(library.paths[s.ID]), s.ID)
		}
		if err != nil {
			library.Faults = append(library.Faults, fmt.Sprintf("%s was not loaded: %v.", path, err))
			continue
		}
		own, library.paths[s.ID] = append(own, s), path
	}
	library.Catalogue = builtin().With(own...)
	return library
}

func readScheme(path string) (*scheme.Scheme, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, scheme.MaxFileSize+1))
	if err != nil {
		return nil, err
	}
	return scheme.Parse(content)
}

// watchSchemes notices files that are edited by hand. A look at one small folder is cheaper than a watcher on three systems.
func (i *Inspector) watchSchemes() {
	for tick := time.Tick(2 * time.Second); ; {
		select {
		case <-i.ctx.Done():
			return
		case <-tick:
			i.refreshSchemes()
		}
	}
}

func (i *Inspector) refreshSchemes() {
	if _, state, _ := schemeFiles(i.options.Folder); state != i.config.Load().catalogue.state {
		_ = i.changeSchemes(func(*config) error { return nil })
	}
}

func (i *Inspector) changeSchemes(edit func(*config) error) error {
	return i.change(func(c *config) error {
		err := edit(c)
		c.catalogue = LoadLibrary(i.options.Folder)
		return err
	})
}

// SchemeUpload is a scheme file to keep.
type SchemeUpload struct {
	File    []byte `json:"file" doc:"The file's bytes, however an editor saved them."`
	Replace bool   `json:"replace,omitempty" doc:"Allow an id that is taken."`
}

// SaveScheme keeps a scheme in the data folder, and judges again the requests that use it.
func (i *Inspector) SaveScheme(upload SchemeUpload) (SchemeInfo, error) {
	s, err := scheme.Parse(upload.File)
	if err != nil {
		return SchemeInfo{}, invalid(err)
	}
	err = i.changeSchemes(func(c *config) error {
		if c.catalogue.Find(s.ID) != nil && !upload.Replace {
			return fail(Conflict, "there is already a scheme with the id %s", s.ID)
		}
		path := c.catalogue.paths[s.ID]
		for n := 1; path == ""; n++ {
			// A file of this name may hold another scheme, or a broken one that its owner still wants.
			free := filepath.Join(schemeFolder(i.options.Folder), strings.TrimSuffix(fmt.Sprintf("%s-%d", s.ID, n), "-1")+".toml")
			if _, err := os.Lstat(free); err != nil {
				path = free
			}
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			return err
		}
		return private.WriteFile(path, s.Source())
	})
	return describeScheme(s, true), err
}

// DeleteScheme removes one of the user's schemes, unless that would leave an endpoint without one.
func (i *Inspector) DeleteScheme(id string) error {
	return i.changeSchemes(func(c *config) error {
		path := c.catalogue.paths[id]
		if path == "" {
			return fail(NotFound, "none of your own schemes has the id %q", id)
		}
		for _, e := range c.endpoints {
			if e.Scheme == id && builtin().Find(id) == nil {
				return fail(Conflict, "the endpoint %s uses this scheme: give it another first", e.Name)
			}
		}
		return os.Remove(path)
	})
}
