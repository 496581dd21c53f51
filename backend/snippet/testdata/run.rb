# Sends each job's requests through Rails's router to its controller, and prints the statuses.
require "action_controller"
require "active_support/all"
require "json"
require "openssl"
require "rack/mock"

ActionController::API.logger = Logger.new(nil)

statuses = JSON.parse($stdin.read.force_encoding("UTF-8")).flat_map do |job|
  ENV.update(job["env"])
  Object.send(:remove_const, :WebhooksController) if defined?(WebhooksController)
  ActiveSupport::Dependencies.clear if ActiveSupport::Dependencies.respond_to?(:clear) && ActiveSupport::VERSION::MAJOR < 7
  load job["file"]
  routes = ActionDispatch::Routing::RouteSet.new
  routes.draw { instance_eval(File.read(job["file"], encoding: "UTF-8")[/^#   (post .*)/, 1]) }
  job["probes"].map do |probe|
    env = probe["headers"].to_h { |name, value| ["HTTP_#{name.upcase.tr("-", "_")}", value.encode("ISO-8859-1").b] }
    env.update("CONTENT_TYPE" => env.delete("HTTP_CONTENT_TYPE"), "action_dispatch.logger" => Logger.new(nil))
    routes.call(Rack::MockRequest.env_for(probe["target"], env.merge(method: "POST", input: probe["body"].to_s.unpack1("m")))).first
  rescue ActionController::BadRequest
    401 # Rails refuses a form that is not UTF-8 before any controller runs.
  end
end
print JSON.generate(statuses)
