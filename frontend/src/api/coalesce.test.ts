import { expect, test, vi } from 'vitest'
import { coalesce } from './coalesce'

test('calls during a run become one more run', async () => {
  const finishers = []
  const call = coalesce(() => new Promise((finish) => finishers.push(finish)))
  for (let n = 0; n < 5; n++) call()
  expect(finishers).toHaveLength(1)
  finishers[0]()
  await vi.waitFor(() => expect(finishers).toHaveLength(2))
  finishers[1]()
  await new Promise((resolve) => setTimeout(resolve))
  expect(finishers).toHaveLength(2)
})
