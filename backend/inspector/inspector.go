// Package inspector holds Countersign's use cases. It joins the store, the secrets, the schemes and the network,
// and publishes what changes. The API and the commands are thin layers over it.
package inspector

import (
	"context"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"countersign/backend/secrets"
	"countersign/backend/store"
)

// Options is what an Inspector needs from its surroundings.
type Options struct {
	// Folder is the data folder. The caller holds its lock.
	Folder  string
	Version string
	// CaptureURL is where the capture listener is reached from this machine.
	CaptureURL string
	// APIURL is where the API is, which no tunnel should lead to.
	APIURL string
	// NgrokConfig names an ngrok.yml, or is "off". Empty means ngrok's usual file.
	NgrokConfig string
	// Keychain is nil where there is none.
	Keychain secrets.Keychain
	Now      func() time.Time
}

// Inspector is a running Countersign, less its listeners. It is safe for concurrent use.
type Inspector struct {
	options  Options
	store    *store.Store
	vault    *secrets.Vault
	events   hub
	judge    *rejudger
	searches *searches
	plays    plays
	audit    latestAudit
	// forwarding counts the bytes of the large bodies that are waiting on forward targets.
	forwarding atomic.Int64
	tunnel     tunnels

	// editing is held through a whole change of config, which may wait on the keychain.
	editing sync.Mutex
	// admitting is shared from judging a request until it is stored, and taken alone to swap config.
	// So no request judged by an old config is stored after the pass that would have corrected it.
	admitting sync.RWMutex
	config    atomic.Pointer[config]

	// storeProblem is why the latest request could not be stored.
	storeProblem atomic.Pointer[string]

	// ctx ends on Close, which waits for background.
	ctx        context.Context
	stop       context.CancelFunc
	background sync.WaitGroup
}

// Open loads a data folder.
func Open(ctx context.Context, options Options) (*Inspector, error) {
	db, err := store.Open(ctx, filepath.Join(options.Folder, "countersign.db"))
	if err != nil {
		return nil, err
	}
	i := &Inspector{options: options, store: db, judge: newRejudger(), searches: newSearches()}
	if err := i.load(ctx); err != nil {
		_ = db.Close()
		return nil, err
	}
	i.ctx, i.stop = context.WithCancel(context.WithoutCancel(ctx))
	i.background.Go(i.keepJudging)
	i.background.Go(i.watchSchemes)
	i.background.Go(i.keepHouse)
	i.background.Go(func() { i.tunnel.Run(i.ctx) })
	return i, nil
}

func (i *Inspector) load(ctx context.Context) error {
	var folderID string
	if err := i.store.Setting(ctx, "folder", &folderID); err != nil {
		return err
	}
	if folderID == "" {
		folderID = store.NewID()
		if err := i.store.PutSetting("folder", folderID); err != nil {
			return err
		}
	}
	i.vault = &secrets.Vault{
		Keychain: i.options.Keychain,
		Folder:   folderID,
		File:     filepath.Join(i.options.Folder, "secrets.json"),
		Patience: 3 * time.Second,
	}
	saved, err := i.store.Endpoints(ctx)
	if err != nil {
		return err
	}
	c := &config{catalogue: LoadLibrary(i.options.Folder)}
	for _, e := range saved {
		c.endpoints = append(c.endpoints, endpoint{SavedEndpoint: e})
	}
	i.fetchSecrets(c.endpoints)
	// Reading a secret at start-up may fail fast. Saving one may rightly wait for a password to be typed.
	i.vault.Patience = time.Minute
	i.config.Store(c)
	return i.loadTunnel(ctx)
}

// Close stops background work and closes the store.
func (i *Inspector) Close() error {
	i.stop()
	i.background.Wait()
	return i.store.Close()
}
