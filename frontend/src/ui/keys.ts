import { isMac } from '../platform'

// A shortcut is written as "Mod+Shift+R", where Mod is ⌘ on a Mac and Ctrl elsewhere.

export function shortcutOf(event: KeyboardEvent): string {
  const key = event.key.length === 1 ? event.key.toUpperCase() : event.key
  // Shift counts only with a letter. Symbols and digits need it on some layouts and not on others.
  const shifted = event.shiftKey && /^[A-Z]/.test(key)
  const modified = event.metaKey || event.ctrlKey
  return [modified && 'Mod', event.altKey && 'Alt', shifted && 'Shift', key].filter(Boolean).join('+')
}

export function keyLabel(shortcut: string): string {
  return isMac ? shortcut.replace('Mod+', '⌘').replace('Shift+', '⇧') : shortcut.replace('Mod', 'Ctrl')
}
