require "json"
require "uri"
Encoding.default_external = Encoding::UTF_8
if ARGV.include?("rails")
  require "active_support"
  require "active_support/core_ext"
end

answers = JSON.parse($stdin.read).map do |job|
  text = job["body"].unpack1("m").force_encoding("UTF-8")
  if job["kind"].start_with?("form")
    pairs = URI.decode_www_form(text)
    body = params = pairs.to_h
  else
    body = JSON.parse(text)
  end
  job["code"].map do |code|
    # Rails reads l[] as an array, and ActiveSupport gives only a Hash deep_symbolize_keys.
    if code.include?("to_query")
      params = pairs.group_by(&:first).to_h { |name, all| name.end_with?("[]") ? [name.chomp("[]"), all.map(&:last)] : [name, all.last.last] }
    end
    # A symbol that is an operator, such as :+, is written bare. No webhook has such names.
    next if code.include?("symbolize") && (!body.is_a?(Hash) || text.match?(%r{"([-+/<>&]|\\/|<<|>>|=[=]+|[<>]=|\\u00[0-7]\h)"\s*:}))
    result = eval(code)
    params = pairs&.to_h
    # The spelling of DEL changed a little before that of hashes.
    next if ("3.2"..."3.4").cover?(RUBY_VERSION) && result.include?('\x7F')
    [result].pack("m0")
  end
end
print JSON.generate(answers)
