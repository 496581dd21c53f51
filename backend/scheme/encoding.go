package scheme

import (
	"encoding/base64"
	"encoding/hex"
	"strings"
)

// Encoding is how a digest is written as text.
type Encoding string

// The encodings.
const (
	Hex             Encoding = "hex"
	Base64          Encoding = "base64"
	UpperHex        Encoding = "hex-upper"
	Base64URL       Encoding = "base64url"
	Base64URLPadded Encoding = "base64url-padded"
	Base64Unpadded  Encoding = "base64-unpadded"
	Base64OfHex     Encoding = "base64-of-hex"
)

// Encodings returns every encoding, the most common first.
func Encodings() []Encoding {
	return []Encoding{Hex, Base64, UpperHex, Base64URL, Base64URLPadded, Base64Unpadded, Base64OfHex}
}

// Label names the encoding for a person.
func (e Encoding) Label() string {
	switch e {
	case UpperHex:
		return "upper-case hex"
	case Base64URLPadded:
		return "padded base64url"
	case Base64Unpadded:
		return "base64 without padding"
	case Base64OfHex:
		return "base64 of the hex"
	}
	return string(e)
}

func (e Encoding) base64() *base64.Encoding {
	switch e {
	case Base64URL:
		return base64.RawURLEncoding
	case Base64URLPadded:
		return base64.URLEncoding
	case Base64Unpadded:
		return base64.RawStdEncoding
	}
	return base64.StdEncoding
}

// Encode writes a digest.
func (e Encoding) Encode(digest []byte) string {
	switch e {
	case Hex:
		return hex.EncodeToString(digest)
	case UpperHex:
		return strings.ToUpper(hex.EncodeToString(digest))
	case Base64OfHex:
		return Base64.Encode([]byte(Hex.Encode(digest)))
	}
	return e.base64().EncodeToString(digest)
}

// Decode reads text only if it is exactly what Encode writes. Lenient decoders map several texts to one digest,
// and providers' verifiers, which compare text, do not.
func (e Encoding) Decode(text string) ([]byte, bool) {
	var digest []byte
	switch e {
	case Hex, UpperHex:
		digest, _ = hex.DecodeString(text)
	case Base64OfHex:
		inner, _ := Base64.Decode(text)
		digest, _ = Hex.Decode(string(inner))
	default:
		digest, _ = e.base64().DecodeString(text)
	}
	return digest, e.Encode(digest) == text
}
