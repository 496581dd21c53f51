package snippet

import "strings"

func quoteRuby(s string) string { return quoted(s, `"`, "#", bracedEscape) }

var ruby = &language{
	name:  "ruby",
	quote: quoteRuby,
	hash:  func(name string) string { return quoteRuby(strings.ToUpper(name)) },
	forms: map[string]string{
		"header":   "request.headers[%s].to_s",
		"numbered": "(1..100).map { |n| request.headers[%s + n.to_s].to_s }",
		"item":     "items.find { |item| item.start_with?(%[1]s) }.to_s.delete_prefix(%[1]s)",
		"query":    "fields(request.query_string).assoc(%s.b)&.last.to_s",
		"json":     "json_field(body, %s)",
		"env":      `ENV.fetch(%s, "")`,
		"or":       "(%s.presence || %s)",
		"replace":  "%s.gsub(%s) { %s }",
		"split":    "%s.split(%s)",

		"trim":        "%s.strip",
		"drop prefix": "%s.delete_prefix(%s)",
		"key text":    "%s",
		"key base64":  `%s.tr("-_", "+/").unpack1("m")`,
		"key hex":     `[%s].pack("H*")`,
		"key html":    "%s.gsub(/&(amp|lt|gt|quot|#0?39|#x27);/) { |entity| CGI.unescapeHTML(entity) }",

		"method":          "request.request_method",
		"url":             "url",
		"path":            `%s.sub(%%r{\A\w+://[^/?]*}, "")`,
		"form":            "fields(body).uniq.sort.join",
		"bytes":           "%s",
		"bytes of sum":    "%s",
		"message":         "[%s].map(&:b).join",
		"message text +":  ", ",
		"message bytes +": ", ",

		"|decode-reserved": "%s.gsub(/%%(2[14789ACF]|3[ABF]|40)/i) { $1.hex.chr }",
		"|sha256":          `OpenSSL::Digest.digest("SHA256", %s)`,
		"|hex":             `%s.unpack1("H*")`,
		"|base64":          `[%s].pack("m0")`,

		"token":               "key",
		"hmac":                "OpenSSL::HMAC.digest(%s, key, %s)",
		"hash":                "OpenSSL::Digest.digest(%s, %s)",
		"hmac as hex":         "OpenSSL::HMAC.hexdigest(%s, key, %s)",
		"as hex":              `%s.unpack1("H*")`,
		"as hex-upper":        `%s.unpack1("H*").upcase`,
		"as base64":           `[%s].pack("m0")`,
		"as base64-unpadded":  `[%s].pack("m0").delete("=")`,
		"as base64url":        `[%s].pack("m0").tr("+/", "-_").delete("=")`,
		"as base64url-padded": `[%s].pack("m0").tr("+/", "-_")`,
		"as base64-of-hex":    `[%s.unpack1("H*")].pack("m0")`,

		"text +": " + ",
		"equal":  "ActiveSupport::SecurityUtils.secure_compare(%s, %s)",
		"either": " || ",
	},
}
