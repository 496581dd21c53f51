import { gzipSync } from 'node:zlib'
import { expect, hmac, openTab, rows, test, verdict } from './app'

const view = (page, name) => page.getByRole('radio', { name }).check()
const text = (page) => page.getByRole('textbox', { name: 'Body' })

test('each view of a body shows what it should', async ({ page, app }) => {
  await app.call('PUT', '/endpoints/k', { scheme: 'kuration', secrets: ['s3cret'] })
  const canonical = '{"n":1.1,"big":12345678901234567890123,"t":"\\u00e9\\u200b"}'
  const body = '{"n": 1.10,\r\n"big":12345678901234567890123,"t":"é\u200b"}'
  await app.post('/k', body, { 'X-Kuration-Signature': hmac('s3cret', canonical) })
  await expect(verdict(page)).toContainText('Valid')
  await openTab(page, 'Body')
  await expect(text(page).locator('.glyph')).toHaveText(['CR', '↵', 'ZWSP'])
  await view(page, 'Pretty')
  await expect(text(page).locator('.cm-line')).toContainText(['"n": 1.10,', '"big": 12345678901234567890123,'])
  await view(page, 'Canonical')
  await expect(page.getByLabel('The signed message')).toHaveText(canonical)
  await expect(page.getByLabel('Differences').locator('ins')).toHaveText(['1.1', '\\u00e9\\u200b'])
  await view(page, 'Hex')
  await expect(text(page)).toContainText('00000000  7b 22 6e 22 3a 20 31 2e  31 30 2c 0d 0a 22 62 69  {"n": 1.10,.."bi')
})

test('a compressed body can be seen both ways', async ({ page, app }) => {
  await app.post('/z', gzipSync('{"inside":true}'), { 'Content-Encoding': 'gzip' })
  await openTab(page, 'Body')
  await expect(text(page)).toHaveText('{"inside":true}')
  await page.getByLabel('Decompress (gzip)').uncheck()
  await expect(text(page).locator('.glyph').nth(1)).toHaveText('x8B')
})

test('a 25 MB body verifies and is shown a page at a time', async ({ page, app }) => {
  await app.call('PUT', '/endpoints/gh', { scheme: 'github', secrets: ['s3cret'] })
  const body = JSON.stringify(Array.from({ length: 700_000 }, (_, n) => ({ n, text: 'some more text' })))
  await app.post('/gh', body, { 'X-Hub-Signature-256': `sha256=${hmac('s3cret', body)}` })
  await expect(verdict(page)).toContainText('Valid')
  await openTab(page, 'Body')
  await expect(page.getByText(`Page 1 of ${Math.ceil(body.length / 2 ** 18)}`)).toBeVisible()
  await page.getByRole('button', { name: 'Next page' }).click()
  await expect(text(page)).toContainText(body.slice(2 ** 18, 2 ** 18 + 60))
  await view(page, 'Pretty')
  await expect(text(page)).toContainText('"n": 0,')
})

test('markup in a request stays text', async ({ page, app }) => {
  const markup = '<img/src=x/onerror=alert(1)>'
  const body = JSON.stringify({ type: markup })
  await app.raw(
    `POST /${markup} HTTP/1.1\r\nX-Note: ${markup}\x1b[31m\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  )
  await expect(rows(page)).toContainText([`/${markup}`])
  await openTab(page, 'Headers')
  await expect(page.getByRole('row', { name: 'X-Note' })).toContainText(`${markup}ESC[31m`)
  await openTab(page, 'Body')
  await expect(text(page)).toHaveText(body)
  await expect(page.locator('main img[src]')).toHaveCount(0)
})
