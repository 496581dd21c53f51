package message

import "encoding/json"

// HAR returns the requests as an HTTP Archive. The version is Countersign's own.
func HAR(requests []Saved, version string) []byte {
	type object = map[string]any
	entries := []object{}
	for _, r := range requests {
		entries = append(entries, object{"request": object{"method": r.Method, "url": r.URL(), "postData": object{"text": string(r.Body)}}})
	}
	out, _ := json.Marshal(object{"log": object{"version": "1.2", "creator": object{"name": "Countersign", "version": version}, "entries": entries}})
	return out
}
