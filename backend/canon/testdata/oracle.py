import base64, json, sys
from types import SimpleNamespace
from urllib.parse import parse_qs, parse_qsl, quote, urlencode

if "flask" in sys.argv:
    import flask
    from werkzeug.datastructures import ImmutableMultiDict

    app = flask.Flask("oracle")


def jsonify(value, debug=False):
    app.debug = debug
    with app.app_context():
        return flask.jsonify(value).get_data(as_text=True)


def run(job):
    raw_bytes = base64.b64decode(job["body"])
    text = raw_bytes.decode()
    pairs = parse_qsl(text, keep_blank_values=True)
    body = dict(pairs) if job["kind"].startswith("form") else json.loads(text)
    # Django's QueryDict.dict() keeps the last value of each name.
    request = SimpleNamespace(POST=SimpleNamespace(dict=lambda: dict(pairs)))
    if "flask" in sys.argv:
        request.form = ImmutableMultiDict(pairs)
    scope = globals() | locals()
    return [base64.b64encode(eval(code, scope).encode()).decode() for code in job["code"]]


print(json.dumps([run(job) for job in json.load(sys.stdin)]))
