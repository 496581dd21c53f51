package store

import (
	"cmp"
	"context"
	"database/sql"
	"math"
	"slices"
	"strings"

	"countersign/backend/scheme"
)

// Filter selects requests. Its zero value selects all of them.
type Filter struct {
	// Text is looked for in the target, the headers and the body. The case of ASCII letters is ignored.
	Text     string
	Verdicts []scheme.Verdict
	// Endpoint selects one endpoint's requests. An empty name selects those that match none.
	Endpoint   *string
	DeliveryID string
	// Prefix is how the target starts.
	Prefix string
	// After and Before bound Seq, when they are not zero.
	After, Before int64
}

type clauses struct {
	terms []string
	args  []any
}

func (c *clauses) add(when bool, term string, args ...any) {
	if when {
		c.terms, c.args = append(c.terms, term), append(c.args, args...)
	}
}

func (c clauses) String() string { return strings.Join(append(c.terms, "true"), " AND ") }

func (f Filter) where() (c clauses) {
	c.add(f.Endpoint != nil, `endpoint = ?`, f.Endpoint)
	c.add(len(f.Verdicts) > 0, `verdict IN (SELECT value FROM json_each(?))`, jsonText(f.Verdicts))
	c.add(f.DeliveryID != "", `delivery_id = ? AND delivery_id != ''`, f.DeliveryID)
	c.add(f.After != 0, `seq > ?`, f.After)
	c.add(f.Before != 0, `seq < ?`, f.Before)
	c.add(f.Prefix != "", `instr(target, ?) = 1`, f.Prefix)
	c.add(f.Text != "", `(SELECT has_text(?, head, body) FROM payloads WHERE payloads.seq = requests.seq)`, foldCase([]byte(f.Text)))
	return c
}

// Page returns matching requests, newest first.
func (s *Store) Page(ctx context.Context, f Filter, offset, limit int) ([]Summary, error) {
	where := f.where()
	return collect(ctx, s, func(rows *sql.Rows) (Summary, error) { return scanSummary(rows) },
		`SELECT `+summaryColumns+` FROM requests WHERE `+where.String()+` ORDER BY seq DESC LIMIT ? OFFSET ?`,
		append(where.args, limit, offset)...)
}

// Count returns how many requests match.
func (s *Store) Count(ctx context.Context, f Filter) (count int, err error) {
	where := f.where()
	query, args := `SELECT count(*) FROM requests WHERE `+where.String(), where.args
	// A live list asks for all but the few that arrived since it last looked. That is the tallies less those few.
	tallied := Filter{Endpoint: f.Endpoint, Verdicts: f.Verdicts, Before: f.Before}
	if len(tallied.where().terms) == len(where.terms) {
		tallied.Before = 0
		all, since := tallied.where(), tallied.where()
		since.add(true, `seq >= ?`, cmp.Or(f.Before, math.MaxInt64))
		query = `SELECT (SELECT coalesce(sum(count), 0) FROM tallies WHERE ` + all.String() + `) - (SELECT count(*) FROM requests WHERE ` + since.String() + `)`
		args = slices.Concat(all.args, since.args)
	}
	err = s.reader.QueryRowContext(ctx, query, args...).Scan(&count)
	return count, plain(err)
}

// CountRepeats fills in each summary's Repeats.
func (s *Store) CountRepeats(ctx context.Context, page []Summary) error {
	counts, err := collect(ctx, s, func(rows *sql.Rows) (count int, err error) {
		err = rows.Scan(&count)
		return count, err
	}, `SELECT (SELECT count(*) FROM (SELECT 1 FROM requests AS earlier INDEXED BY requests_by_delivery
			WHERE earlier.delivery_id = r.delivery_id AND earlier.delivery_id != '' AND earlier.endpoint = r.endpoint AND earlier.seq < r.seq LIMIT 99))
		FROM json_each(?) AS listed LEFT JOIN requests AS r ON r.seq = listed.value ORDER BY listed.key`, seqList(page))
	for n, count := range counts {
		page[n].Repeats = count
	}
	return err
}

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
	}, `SELECT endpoint, verdict, count FROM tallies WHERE count > 0`)
}
