package message

// Import reads the requests in a saved file or pasted text.
func Import(data []byte) ([]Saved, error) {
	saved, err := ParseRaw(data)
	if err != nil {
		return nil, err
	}
	return []Saved{saved}, nil
}
