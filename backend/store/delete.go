package store

import (
	"context"
	"database/sql"
)

// Pin marks a request to be kept, or stops doing so. It returns ErrNotFound for an unknown id.
func (s *Store) Pin(id string, pinned bool) error {
	changed, err := s.exec(`UPDATE requests SET pinned = ? WHERE id = ?`, pinned, id)
	if err == nil && changed == 0 {
		return ErrNotFound
	}
	return err
}

// Delete removes one request and its deliveries, or returns ErrNotFound.
func (s *Store) Delete(ctx context.Context, id string) error {
	found, err := s.summaries(ctx, `id = ?`, id)
	if err != nil {
		return err
	} else if len(found) == 0 {
		return ErrNotFound
	}
	return s.remove(found, true)
}

// deletedAtOnce keeps each transaction short, so that capture goes on meanwhile.
const deletedAtOnce = 500

// DeleteAll removes the requests that match f and are not pinned. It spares what arrives after it began.
func (s *Store) DeleteAll(ctx context.Context, f Filter) (deleted int, err error) {
	if f.Pinned != nil && *f.Pinned {
		return 0, nil
	}
	f.Pinned = new(false)
	where, err := s.where(ctx, f)
	if err != nil {
		return 0, err
	}
	doomed, err := collect(ctx, s, func(rows *sql.Rows) (summary Summary, err error) {
		err = rows.Scan(&summary.Seq, &summary.Size)
		return summary, err
	}, `SELECT seq, size FROM requests WHERE `+where.String()+` ORDER BY seq DESC`, where.args...)
	for err == nil && deleted < len(doomed) {
		batch := FirstBytes(doomed[deleted:min(deleted+deletedAtOnce, len(doomed))], 16<<20)
		if err = s.remove(batch, false); err == nil {
			deleted, err = deleted+len(batch), ctx.Err()
		}
	}
	s.shrink()
	return deleted, err
}

// Size returns the bytes that the database takes.
func (s *Store) Size(ctx context.Context) (size int64, err error) {
	err = s.reader.QueryRowContext(ctx, `SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size`).Scan(&size)
	return size, plain(err)
}

// Prune removes the oldest requests that are not pinned, until the database is no larger than limit.
// It never removes the newest, so that one too large for the limit can still be seen.
func (s *Store) Prune(ctx context.Context, limit int64) (deleted int, err error) {
	for {
		size, err := s.Size(ctx)
		var oldest []Summary
		if err == nil && size > limit {
			oldest, err = s.summaries(ctx, `NOT pinned AND seq < (SELECT max(seq) FROM requests) ORDER BY seq LIMIT ?`, deletedAtOnce)
		}
		if err != nil || len(oldest) == 0 {
			if deleted > 0 {
				s.shrink()
			}
			return deleted, err
		}
		oldest = FirstBytes(oldest, int(min(size-limit, 16<<20)))
		if err := s.remove(oldest, false); err != nil {
			return deleted, err
		}
		deleted += len(oldest)
	}
}

// FirstBytes cuts a list where its requests pass a size. It keeps at least one.
func FirstBytes(list []Summary, size int) []Summary {
	const overhead = 2 << 10
	for n, summary := range list {
		if size -= summary.Size + overhead; size < 0 {
			return list[:max(n, 1)]
		}
	}
	return list
}

// remove deletes requests, and the parts of the index that they leave empty, and frees the pages.
func (s *Store) remove(list []Summary, evenPinned bool) error {
	defer s.searches.forget()
	return s.write(func(tx *sql.Tx) error {
		seqs := seqList(list)
		if _, err := tx.Exec(`DELETE FROM requests WHERE seq IN (SELECT value FROM json_each(?)) AND (? OR NOT pinned)`, seqs, evenPinned); err != nil {
			return err
		}
		_, err := tx.Exec(`DELETE FROM grams WHERE id IN (
			SELECT id FROM (SELECT DISTINCT value / ?2 AS block FROM json_each(?1)) JOIN grams ON id BETWEEN block * ?3 AND block * ?3 + ?3 - 1
			WHERE NOT EXISTS (SELECT 1 FROM requests WHERE seq BETWEEN block * ?2 AND block * ?2 + ?2 - 1))`, seqs, blockSize, blockRows)
		if err != nil {
			return err
		}
		if _, err := tx.Exec(`DELETE FROM tallies WHERE count = 0`); err != nil {
			return err
		}
		// Each step of this statement frees one page.
		rows, err := tx.Query(`PRAGMA incremental_vacuum`)
		if err != nil {
			return err
		}
		defer rows.Close()
		for rows.Next() {
			continue
		}
		return rows.Err()
	})
}

// shrink gives freed pages back to the system now. If it cannot, the next checkpoint does.
func (s *Store) shrink() { _, _ = s.writer.Exec(`PRAGMA wal_checkpoint(PASSIVE)`) }
