package snippet

import "strings"

func quotePHP(s string) string {
	if strings.ContainsFunc(s, unprintable) {
		return quoted(s, `"`, "$", bracedEscape)
	}
	return quoted(s, "'", "", bracedEscape)
}

var php = &language{
	name:  "php",
	quote: quotePHP,
	hash:  quotePHP,
	forms: map[string]string{
		"sigil":    "$",
		"header":   "($headers[%s] ?? '')",
		"numbered": "array_map(fn ($n) => $headers[%s . $n] ?? '', range(1, 100))",
		"item":     "after_prefix($items, %[1]s)",
		"query":    "(array_column(array_reverse(fields($query)), 1, 0)[%s] ?? '')",
		"json":     "json_field($body, %s)",
		"env":      "(string) getenv(%s)",
		"or":       "(%s ?: %s)",
		"replace":  "str_replace(%[2]s, %[3]s, %[1]s)",
		"split":    "explode(%[2]s, %[1]s)",

		"trim":        "trim(%s)",
		"drop prefix": "(str_starts_with(%[1]s, %[2]s) ? substr(%[1]s, strlen(%[2]s)) : %[1]s)",
		"key text":    "%s",
		"key base64":  "base64_decode(strtr(%s, '-_', '+/'))",
		"key hex":     "(string) hex2bin(%s)",
		"key html":    "htmlspecialchars_decode(%s, ENT_QUOTES)",

		"method":          "$_SERVER['REQUEST_METHOD']",
		"url":             "$url",
		"path":            `preg_replace('~^\w+://[^/?]*~', '', %s)`,
		"form":            "sorted_fields($body)",
		"bytes":           "%s",
		"bytes of sum":    "%s",
		"message":         "%s",
		"message text +":  " . ",
		"message bytes +": " . ",

		"|decode-reserved": "preg_replace_callback('/%%(2[14789ACF]|3[ABF]|40)/i', fn ($m) => rawurldecode($m[0]), %s)",
		"|sha256":          "hash('sha256', %s, true)",
		"|hex":             "bin2hex(%s)",
		"|base64":          "base64_encode(%s)",

		"token":               "$key",
		"hmac":                "hash_hmac(%s, %s, $key, true)",
		"hash":                "hash(%s, %s, true)",
		"hmac as hex":         "hash_hmac(%s, %s, $key)",
		"as hex":              "bin2hex(%s)",
		"as hex-upper":        "strtoupper(bin2hex(%s))",
		"as base64":           "base64_encode(%s)",
		"as base64-unpadded":  "rtrim(base64_encode(%s), '=')",
		"as base64url":        "rtrim(strtr(base64_encode(%s), '+/', '-_'), '=')",
		"as base64url-padded": "strtr(base64_encode(%s), '+/', '-_')",
		"as base64-of-hex":    "base64_encode(bin2hex(%s))",

		"text +": " . ",
		"equal":  "hash_equals(%[2]s, %[1]s)",
		"either": " || ",
	},
}
