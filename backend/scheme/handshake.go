package scheme

import (
	"cmp"
	"crypto/hmac"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"

	"countersign/backend/canon"
	"countersign/backend/message"
)

// Handshake is a challenge that a provider makes before it delivers anything, and the answer that it requires.
type Handshake struct {
	When []Condition `toml:"when" json:"when"`
	// Signed says that the challenge is answered only if it is valid.
	Signed bool `toml:"signed,omitempty" json:"signed,omitempty"`
	// Token is where the caller shows a value that must equal the setting named TokenSetting.
	Token        Location `toml:"token,omitempty" json:"token,omitempty"`
	TokenSetting string   `toml:"token_setting,omitempty" json:"token_setting,omitempty"`
	// Keep is where the caller gives the key for later requests.
	Keep Location `toml:"keep,omitempty" json:"keep,omitempty"`

	// MACOf is where the text is whose HMAC the answer has as {mac}.
	MACOf       Location `toml:"mac_of,omitempty" json:"mac_of,omitempty"`
	MACEncoding Encoding `toml:"mac_encoding,omitempty" json:"mac_encoding,omitempty"`
	// Version names the recipe whose key is used. MACKeySuffix is appended to that key.
	Version      string   `toml:"version,omitempty" json:"version,omitempty"`
	MACKeySuffix Template `toml:"mac_key_suffix,omitempty" json:"mac_key_suffix,omitempty"`
	// MACKeyLabel, when set, makes the MAC's key the HMAC of this text under the signing key.
	MACKeyLabel string `toml:"mac_key_label,omitempty" json:"mac_key_label,omitempty"`

	Status  int      `toml:"status,omitempty" json:"status,omitempty"`
	Headers []string `toml:"headers,omitempty" json:"headers,omitempty"`
	Body    Template `toml:"body,omitempty" json:"body,omitempty"`
}

// Answer is the reply to a handshake.
type Answer struct {
	*Handshake
	Response *message.Response
	// Refusal is why the challenge was not met. It is for the user, and is not in Response.
	Refusal error
}

// Answer returns the reply to a request whose verdict is known, or nil if it is no handshake.
func (s *Scheme) Answer(in Input, verdict Verdict) *Answer {
	src := newSource(in)
	h := s.handshake(src)
	if h == nil {
		return nil
	}
	status, err := h.admit(src, verdict)
	if err != nil {
		return &Answer{h, &message.Response{Status: status}, err}
	}
	response, err := s.meet(h, src)
	if err != nil {
		return &Answer{h, &message.Response{Status: http.StatusBadRequest}, err}
	}
	return &Answer{Handshake: h, Response: response}
}

// OfferedKey returns the key that a handshake asks the receiver to keep.
func (s *Scheme) OfferedKey(request *message.Request) (key string, offered bool) {
	src := newSource(Input{Request: request})
	if h := s.handshake(src); h != nil {
		key, _ = src.value(h.Keep)
	}
	return key, key != ""
}

// handshake returns the first that fits the request. One for a version that no secret suits is the last resort.
func (s *Scheme) handshake(src *source) (found *Handshake) {
	for i := range s.Handshakes {
		h := &s.Handshakes[i]
		if !src.holdsAll(h.When) {
			continue
		}
		if _, _, err := s.macKey(h, src); h.Version == "" || !errors.Is(err, errNoMACKey) {
			return h
		}
		found = cmp.Or(found, h)
	}
	return found
}

func (h *Handshake) admit(src *source, verdict Verdict) (status int, refusal error) {
	token, _ := src.value(h.Token)
	offered, _ := src.value(h.Keep)
	switch expected := src.Settings[h.TokenSetting]; {
	case h.Signed && verdict != Valid:
		return http.StatusUnauthorized, fmt.Errorf("it is answered only when its signature is valid, and the verdict is %s", verdict)
	case h.Token != "" && expected == "":
		return http.StatusForbidden, fmt.Errorf("the endpoint's %s is not set", h.TokenSetting)
	case h.Token != "" && !hmac.Equal([]byte(token), []byte(expected)):
		return http.StatusForbidden, fmt.Errorf("its %s is not the endpoint's %s", h.Token.First(), h.TokenSetting)
	case h.Keep != "" && !slices.ContainsFunc(src.Secrets, func(held string) bool { return hmac.Equal([]byte(held), []byte(offered)) }):
		return http.StatusForbidden, errors.New("its key was not taken: one is taken only while the endpoint has no secret")
	}
	return 0, nil
}

func (s *Scheme) meet(h *Handshake, src *source) (response *message.Response, err error) {
	if h.MACOf != "" {
		if src.mac, err = s.mac(h, src); err != nil {
			return nil, err
		}
	}
	response = &message.Response{Status: h.Status}
	for _, line := range h.Headers {
		text, err := src.text(Template(line))
		if err != nil {
			return nil, err
		}
		header, err := message.ParseHeader(string(text))
		if err != nil {
			return nil, err
		}
		response.Headers = append(response.Headers, header)
	}
	if response.Body, err = src.text(h.Body); len(response.Body) > 0 {
		// The body echoes a stranger's text, which no browser may take for a page.
		response.Headers.Set("Content-Type", cmp.Or(response.Headers.Get("Content-Type"), "text/plain"))
		response.Headers.Set("X-Content-Type-Options", "nosniff")
	}
	return response, err
}

func (s *source) text(t Template) ([]byte, error) {
	parts, err := s.render(t, &Recipe{})
	return Join(parts, nil), err
}

// mac signs text that the caller chose. Under the signing key itself that is an oracle for forging deliveries,
// so it signs only bare tokens, which handshakeWouldSign keeps from ever being a valid delivery.
func (s *Scheme) mac(h *Handshake, src *source) (string, error) {
	challenge, ok := src.value(h.MACOf)
	if !ok {
		return "", absentError{h.MACOf.First()}
	}
	if h.MACKeyLabel == "" && !isBareToken([]byte(challenge)) {
		return "", errors.New("its challenge is not a short token, and signing other text would let the caller forge a delivery")
	}
	algorithm, key, err := s.macKey(h, src)
	if err != nil {
		return "", err
	}
	return h.MACEncoding.Encode(algorithm.Sum(key, []byte(challenge))), nil
}

func (s *Scheme) macKey(h *Handshake, src *source) (Algorithm, []byte, error) {
	for _, secret := range src.Secrets {
		for i := range s.Recipes {
			r := &s.Recipes[i]
			key, err := r.DecodeKey(secret)
			if err == nil {
				key, err = r.Algorithm.sharedKey(key)
			}
			if h.Version != "" && r.Version != h.Version || !r.Takes(secret) || err != nil {
				continue
			}
			suffix, err := src.text(h.MACKeySuffix)
			if key = slices.Concat(key, suffix); h.MACKeyLabel != "" {
				key = HMACSHA256.Sum(key, []byte(h.MACKeyLabel))
			}
			if r.Algorithm.IsHMAC() {
				return r.Algorithm, key, err
			}
			return HMACSHA256, key, err
		}
	}
	return "", nil, errNoMACKey
}

var errNoMACKey = errors.New("its answer needs the secret, and none is set")

const maxTokenBytes = 256

var bareToken = regexp.MustCompile(`^[A-Za-z0-9_+/-]+={0,2}$`)

// isBareToken reports whether text is an id or base64, and could be no JSON document and no form with a value.
func isBareToken(text []byte) bool {
	return len(text) <= maxTokenBytes && bareToken.Match(text) && canon.Check(text) != nil
}

// handshakeWouldSign reports whether a caller could have had this message's signature from a handshake.
func (s *Scheme) handshakeWouldSign(parts []Part) bool {
	isOracle := func(h Handshake) bool { return h.MACOf != "" && h.MACKeyLabel == "" }
	isLong := func(p Part) bool { return len(p.Value) > maxTokenBytes }
	return slices.ContainsFunc(s.Handshakes, isOracle) && !slices.ContainsFunc(parts, isLong) && isBareToken(Join(parts, nil))
}
