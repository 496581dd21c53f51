package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"slices"
	"sync"
)

// matches is every request below a Seq that has some text, in order.
type matches struct {
	text  string
	below int64
	seqs  []int64
}

// recentSearches lets a list that is live, or is being scrolled, look only at what has arrived since.
type recentSearches struct {
	mu   sync.Mutex
	list []matches
	// deletions counts the times that the list was thrown away.
	deletions int
}

func (r *recentSearches) get(text string) (m matches, deletions int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if i := slices.IndexFunc(r.list, func(m matches) bool { return m.text == text }); i >= 0 {
		return r.list[i], r.deletions
	}
	return matches{text: text}, r.deletions
}

func (r *recentSearches) put(m matches, deletions int) {
	const kept = 4
	r.mu.Lock()
	defer r.mu.Unlock()
	if deletions == r.deletions {
		others := slices.DeleteFunc(r.list, func(other matches) bool { return other.text == m.text })
		r.list = slices.Concat(others[max(0, len(others)-kept+1):], []matches{m})
	}
}

func (r *recentSearches) forget() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.list, r.deletions = nil, r.deletions+1
}

// search returns the Seq of every request whose head or body has the text, in order.
func (s *Store) search(ctx context.Context, text string) ([]int64, error) {
	needle := foldCase(nil, []byte(text))
	m, deletions := s.searches.get(string(needle))
	var first, last sql.NullInt64
	if err := s.reader.QueryRowContext(ctx, `SELECT (SELECT min(seq) FROM requests), (SELECT max(seq) FROM requests)`).Scan(&first, &last); err != nil {
		return nil, plain(err)
	}
	from, below := max(m.below, first.Int64), last.Int64+1
	indexed, err := s.indexedBelow(ctx)
	var suspects []int64
	if indexed = min(indexed, below); err == nil && len(needle) >= gramBytes && from < indexed {
		suspects, err = s.candidates(ctx, needle, from, indexed)
		from = indexed
	}
	if err != nil {
		return nil, err
	}
	found, err := s.confirm(ctx, needle, suspects, from, below)
	if err != nil {
		return nil, err
	}
	m.seqs, m.below = append(slices.Clip(m.seqs), found...), max(m.below, below)
	s.searches.put(m, deletions)
	return m.seqs, nil
}

// confirm reads the suspects and a range of requests, in two halves at once.
func (s *Store) confirm(ctx context.Context, needle []byte, suspects []int64, from, below int64) ([]int64, error) {
	var found [2][]int64
	var errs [2]error
	var reading sync.WaitGroup
	middle := from + max(0, below-from)/2
	ranges, lists := [2][]any{{from, middle}, {middle, below}}, [2][]int64{suspects[:len(suspects)/2], suspects[len(suspects)/2:]}
	for half := range 2 {
		reading.Go(func() {
			var folded []byte
			visit := func(seq int64, head, body []byte) {
				for _, text := range [][]byte{head, body} {
					if folded = foldCase(folded[:0], text); bytes.Contains(folded, needle) {
						found[half] = append(found[half], seq)
						return
					}
				}
			}
			errs[half] = errors.Join(
				s.eachPayload(ctx, `seq IN (SELECT value FROM json_each(?))`, []any{jsonText(lists[half])}, visit),
				s.eachPayload(ctx, `seq >= ? AND seq < ?`, ranges[half], visit))
		})
	}
	reading.Wait()
	return slices.Sorted(slices.Values(slices.Concat(found[0], found[1]))), errors.Join(errs[0], errs[1])
}

// eachPayload visits requests' bytes, which are valid only during the call. It stops when ctx ends.
func (s *Store) eachPayload(ctx context.Context, where string, args []any, visit func(seq int64, head, body []byte)) error {
	var seq int64
	var head, body sql.RawBytes
	_, err := collect(ctx, s, func(rows *sql.Rows) (none struct{}, err error) {
		if err = rows.Scan(&seq, &head, &body); err == nil {
			visit(seq, head, body)
		}
		return none, err
	}, `SELECT seq, head, body FROM payloads WHERE `+where, args...)
	return err
}

// foldCase appends text with its ASCII letters in lower case, eight bytes at a time.
func foldCase(out, text []byte) []byte {
	const ones = 0x0101010101010101
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64(text)
		low := word & (0x7f * ones)
		upper := (low + (0x80-'A')*ones) &^ (low + (0x7f-'Z')*ones) &^ word & (0x80 * ones)
		out = binary.LittleEndian.AppendUint64(out, word|upper>>2)
	}
	for _, c := range text {
		if 'A' <= c && c <= 'Z' {
			c |= 0x20
		}
		out = append(out, c)
	}
	return out
}
