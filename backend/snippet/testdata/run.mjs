// Sends each job's requests to its Express app or Next.js route, and prints the statuses.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import http from 'node:http'
import { pathToFileURL } from 'node:url'

let app
const server = http.createServer((req, res) => app(req, res)).listen(0, '127.0.0.1')
await once(server, 'listening')

const send = {
  async express(module, { target, headers }, body) {
    app = module.default
    const request = http.request({ host: '127.0.0.1', port: server.address().port, method: 'POST', path: target, headers })
    const [response] = await once(request.end(body), 'response')
    await once(response.resume(), 'end')
    return response.statusCode
  },
  async nextjs(module, { target, headers }, body) {
    return (await module.POST(new Request('http://localhost' + target, { method: 'POST', headers, body }))).status
  },
}[process.argv[2]]

const statuses = []
for (const job of JSON.parse(readFileSync(0, 'utf8'))) {
  Object.assign(process.env, job.env)
  const module = await import(pathToFileURL(job.file))
  for (const probe of job.probes) statuses.push(await send(module, probe, Buffer.from(probe.body ?? '', 'base64')))
}
process.stdout.write(JSON.stringify(statuses))
server.close()
server.closeAllConnections()
