package store

import (
	"context"
	"database/sql"
	"slices"

	"countersign/backend/scheme"
)

// tallySpan is how many Seqs one row of the tallies covers. The migration's triggers have the same number.
// Totals and deep pages come from these rows, so neither costs more as the history grows.
const tallySpan = 4096

// Tally is how many of an endpoint's requests have one verdict.
type Tally struct {
	Endpoint string         `json:"endpoint"`
	Verdict  scheme.Verdict `json:"verdict"`
	Count    int            `json:"count"`
}

// Tallies returns every count that is not zero.
func (s *Store) Tallies(ctx context.Context) ([]Tally, error) {
	return collect(ctx, s, func(rows *sql.Rows) (t Tally, err error) {
		err = rows.Scan(&t.Endpoint, &t.Verdict, &t.Count)
		return t, err
	}, `SELECT endpoint, verdict, sum(count) FROM tallies GROUP BY 1, 2 HAVING sum(count) > 0`)
}

// countTallied sums the spans up to the one that Before is in, and takes off the rest of that one.
func (s *Store) countTallied(ctx context.Context, f Filter) (count int, err error) {
	span := f.before() / tallySpan
	spans, rest := f.tallied(), f.tallied()
	spans.add(true, `span <= ?`, span)
	rest.add(true, `seq >= ? AND seq <= ?`, f.before(), span*tallySpan+(tallySpan-1))
	err = s.reader.QueryRowContext(ctx, `SELECT (SELECT coalesce(sum(count), 0) FROM tallies WHERE `+spans.String()+`)
		- (SELECT count(*) FROM requests WHERE `+rest.String()+`)`, slices.Concat(spans.args, rest.args)...).Scan(&count)
	return count, plain(err)
}

// skipSpans turns a large offset into a lower Before and a small one.
func (s *Store) skipSpans(ctx context.Context, f Filter, offset int) (Filter, int, error) {
	total, err := s.countTallied(ctx, f)
	if err != nil {
		return f, 0, err
	}
	// Counting up from the oldest is not disturbed by what arrives meanwhile.
	fromOldest, where := total-offset, f.tallied()
	where.add(true, `span < ?`, f.before()/tallySpan)
	spans, err := collect(ctx, s, func(rows *sql.Rows) (span [2]int, err error) {
		err = rows.Scan(&span[0], &span[1])
		return span, err
	}, `SELECT span, sum(count) FROM tallies WHERE `+where.String()+` GROUP BY span ORDER BY span`, where.args...)
	below := 0
	for _, span := range spans {
		if below += span[1]; below >= fromOldest {
			f.Before = int64(span[0]+1) * tallySpan
			return f, below - fromOldest, err
		}
	}
	return f, offset, err
}
