import type { SchemeInfo } from '../api/schema'
import type { Tone } from '../ui/types'

interface Evidence {
  tone: Tone
  word: string
  sentence: string
}

const levels: Record<SchemeInfo['confirmed'], Evidence> = {
  vector: { tone: 'good', word: 'Test vector', sentence: 'Confirmed by a published test vector.' },
  sdk: { tone: 'good', word: 'Official code', sentence: 'Confirmed by the provider’s own code.' },
  docs: { tone: 'plain', word: 'Docs only', sentence: 'From the provider’s docs only.' },
  unconfirmed: { tone: 'warn', word: 'Unconfirmed', sentence: 'Unconfirmed: a mismatch may be the scheme’s fault.' },
}

/** How sure a scheme is. What a user's own file claims for itself is not taken as evidence. */
export function evidenceFor(scheme: SchemeInfo): Evidence {
  return scheme.own ? { tone: 'info', word: 'Your own', sentence: 'Your own scheme.' } : levels[scheme.confirmed]
}
