import querystring from 'node:querystring'
import qs from 'qs'

const isObject = (v) => v !== null && typeof v === 'object' && !Array.isArray(v)

const sortKeys = (v) =>
  Array.isArray(v) ? v.map(sortKeys) : isObject(v) ? Object.fromEntries(Object.keys(v).sort().map((k) => [k, sortKeys(v[k])])) : v

// The algorithm of json-stable-stringify.
function stableStringify(v) {
  if (Array.isArray(v)) return `[${v.map(stableStringify)}]`
  if (!isObject(v)) return JSON.stringify(v)
  return `{${Object.keys(v).sort().map((k) => `${JSON.stringify(k)}:${stableStringify(v[k])}`)}}`
}

const request = new Request('http://localhost/', { method: 'POST', body: '' })
request.text = async () => ''
const blob = new Blob([]), formData = new FormData(), arrayBuffer = new ArrayBuffer(0)

function run(job, code) {
  const buffer = Buffer.from(job.body, 'base64'), text = buffer.toString(), uint8Array = new Uint8Array(buffer)
  const params = new URLSearchParams(text)
  try {
    const body = job.kind.startsWith('form') ? querystring.parse(text) : JSON.parse(text)
    return Buffer.from(eval(code)).toString('base64')
  } catch {
    return null
  }
}

answer(input.map((job) => job.code.map((code) => run(job, code))))
