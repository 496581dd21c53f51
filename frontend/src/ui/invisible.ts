// Captured text arrives with each byte that is not UTF-8 as a lone surrogate, U+DC80 to U+DCFF.

/** Every character that would be hidden, or would disguise its neighbours. A plain space is not one. */
export const invisible = /(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Z}\u115f\u1160\u3164\uffa0]/gu

export interface Glyph {
  label: string
  title: string
  /** Ordinary white space, which is drawn without calling attention to it. */
  quiet: boolean
}

const named: Record<number, [label: string, title: string]> = {
  0x00: ['NUL', 'Null'],
  0x09: ['→', 'Tab'],
  0x0a: ['↵', 'Line feed'],
  0x0d: ['CR', 'Carriage return'],
  0x1b: ['ESC', 'Escape'],
  0x20: ['·', 'Space'],
  0xa0: ['NBSP', 'No-break space'],
  0x200b: ['ZWSP', 'Zero-width space'],
  0x200d: ['ZWJ', 'Zero-width joiner'],
  0xfeff: ['BOM', 'Byte-order mark'],
}

const hex = (value: number, digits: number) => value.toString(16).toUpperCase().padStart(digits, '0')

export function glyphOf(code: number): Glyph {
  if (code >= 0xdc80 && code <= 0xdcff) {
    const byte = hex(code - 0xdc00, 2)
    return { label: `x${byte}`, title: `The byte 0x${byte}, which is not UTF-8 here`, quiet: false }
  }
  const point = `U+${hex(code, 4)}`
  const [label, name] = named[code] ?? [point, 'Invisible character']
  return { label, title: `${name} (${point})`, quiet: code === 0x09 || code === 0x0a || code === 0x20 }
}

/** Splits text into plain runs and the glyphs between them. */
export function splitInvisible(text: string, spaces = false): (string | Glyph)[] {
  const runs: (string | Glyph)[] = []
  let start = 0
  for (const match of text.matchAll(spaces ? new RegExp(` |${invisible.source}`, 'gu') : invisible)) {
    if (match.index > start) runs.push(text.slice(start, match.index))
    runs.push(glyphOf(match[0].codePointAt(0) ?? 0))
    start = match.index + match[0].length
  }
  if (start < text.length) runs.push(text.slice(start))
  return runs
}
