package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/pressly/goose/v3"
)

// Migrations are numbered from 1 without gaps. One that has been released is never edited.
//
//go:embed migrations/*.sql
var migrations embed.FS

func migrate(ctx context.Context, db *sql.DB) error {
	files, _ := fs.Sub(migrations, "migrations")
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, files, goose.WithTableName("migrations"))
	if err == nil {
		_, err = provider.Up(ctx)
	}
	return plain(err)
}

// checkFile decides, without writing, whether an existing file is one that this version can open.
func checkFile(ctx context.Context, path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return nil
	} else if err != nil {
		return err
	}
	// Even a read-only connection creates log files. With no log to read, "immutable" avoids that.
	options := "mode=ro"
	if _, err := os.Stat(path + "-wal"); err != nil {
		options += "&immutable=1"
	}
	db := open(path, options)
	defer db.Close()

	version, err := storedVersion(ctx, db)
	if err == nil && info.Size() <= checkedInFull {
		err = quickCheck(ctx, db)
	}
	known, _ := migrations.ReadDir("migrations")
	const untouched = "The file was left untouched"
	switch code := resultCode(err); {
	case code == codeCorrupt || code == codeNotADB || errors.Is(err, errForeign) || errors.Is(err, errInconsistent):
		return fmt.Errorf("%s is damaged or is not Countersign's database (%w). %s: move it away to start a new history, or choose another folder with --data", path, err, untouched)
	case err != nil:
		return fmt.Errorf("%s cannot be read: %w", path, err)
	case version > len(known):
		return fmt.Errorf("%s was written by a newer Countersign (format %d; this one reads up to %d). %s: update Countersign, or choose another folder with --data", path, version, len(known), untouched)
	}
	return nil
}

var (
	errForeign      = errors.New("it holds other tables")
	errInconsistent = errors.New("it fails SQLite's own check")
)

// checkedInFull is the size up to which every page is checked at start-up.
const checkedInFull = 32 << 20

func quickCheck(ctx context.Context, db *sql.DB) error {
	var result string
	err := db.QueryRowContext(ctx, `PRAGMA quick_check(1)`).Scan(&result)
	if err == nil && result != "ok" {
		return errInconsistent
	}
	return err
}

func storedVersion(ctx context.Context, db *sql.DB) (version int, err error) {
	var tables, ours int
	err = db.QueryRowContext(ctx, `SELECT count(*), count(*) FILTER (WHERE name = 'migrations') FROM sqlite_schema`).Scan(&tables, &ours)
	if err != nil || tables == 0 {
		return 0, err
	} else if ours == 0 {
		return 0, errForeign
	}
	if err := db.QueryRowContext(ctx, `SELECT coalesce(max(version_id), 0) FROM migrations`).Scan(&version); err != nil || version == 0 {
		return 0, err
	}
	// A full check of a large file would make start-up grow with the history. This walks each table to both of its ends.
	for _, table := range []string{"requests", "payloads", "deliveries", "endpoints", "settings"} {
		var first, last sql.NullInt64
		err := db.QueryRowContext(ctx, `SELECT (SELECT min(rowid) FROM `+table+`), (SELECT max(rowid) FROM `+table+`)`).Scan(&first, &last)
		if code := resultCode(err); code == codeCorrupt || code == codeNotADB {
			return 0, err
		}
	}
	return version, nil
}
