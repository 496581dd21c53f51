import { expect, test } from 'vitest'
import { splitInvisible } from './invisible'

const drawn = (text, spaces) => splitInvisible(text, spaces).map((run) => run.label ?? run)

test('ordinary text, emoji included, is left whole', () => {
  expect(drawn('Zoë 😀 ☃')).toEqual(['Zoë 😀 ☃'])
})

test('what would be hidden is named', () => {
  expect(drawn('\ufeffa\r\n\u00a0\u202e\u{e0041}')).toEqual(['BOM', 'a', 'CR', '↵', 'NBSP', 'U+202E', 'U+E0041'])
})

test('a byte that is not UTF-8 shows its value', () => {
  expect(drawn('caf\udce9')).toEqual(['caf', 'xE9'])
})

test('spaces are drawn on request', () => {
  expect(drawn('a b', true)).toEqual(['a', '·', 'b'])
})
