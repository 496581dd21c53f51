import { expect, test } from 'vitest'
import { changeOf, draftOf, withProtocol } from './draft'

const endpoint = { name: 'a', path: '/a', scheme: 'meta', secrets: [{}, {}], settings: { verify_token: '••••' } }

test('an untouched form sends no secret and no masked setting', () => {
  const change = changeOf(draftOf(endpoint), endpoint)
  expect(change).not.toHaveProperty('secrets')
  expect(change.settings).toEqual({})
})

test('a new secret is sent untrimmed, with the ones to keep', () => {
  const change = changeOf({ ...draftOf(endpoint), kept: [1], added: [' new\n', ''] }, endpoint)
  expect(change).toMatchObject({ secrets: [' new\n'], keep_secrets: [1] })
})

test.each([
  ['3000', 'http://localhost:3000'],
  [':3000/hook', 'http://localhost:3000/hook'],
  ['127.0.0.1:3000/hook ', 'http://127.0.0.1:3000/hook'],
  ['https://app.test', 'https://app.test'],
  ['', ''],
])('%j is read as %j', (typed, url) => {
  expect(withProtocol(typed)).toBe(url)
})
