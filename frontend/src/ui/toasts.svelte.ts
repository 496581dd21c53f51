import { describeError } from '../api/client'
import type { Tone } from './types'

export const toasts = $state<{ id: number; tone: Tone; text: string }[]>([])

let lastId = 0

export function dismiss(id: number): void {
  const index = toasts.findIndex((toast) => toast.id === id)
  if (index >= 0) toasts.splice(index, 1)
}

export function toast(text: string, tone: Tone = 'good'): void {
  const id = ++lastId
  toasts.push({ id, tone, text })
  setTimeout(() => dismiss(id), tone === 'bad' ? 10_000 : 2500)
}

/** Runs something that has no place of its own on screen to report a failure. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work()
  } catch (error) {
    toast(describeError(error), 'bad')
  }
}
