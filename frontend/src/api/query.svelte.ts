import { untrack } from 'svelte'
import { describeError } from './client'
import { coalesce } from './coalesce'
import { revisions, type Topic } from './live.svelte'

/**
 * Server data that a component keeps fresh. A new key cancels the call under way; a change on one of the topics
 * lets it finish and then fetches again, so that a flood of changes cannot starve it. An undefined key fetches nothing.
 * Create it while a component is being set up.
 */
export class Query<Key, Value> {
  /** The latest value. It stays while the next key's is on its way, so that the screen does not flash. */
  value = $state.raw<Value>()
  error = $state<string>()
  /** True until the present key has had its first answer. */
  pending = $state(true)

  constructor(
    key: () => Key | undefined,
    load: (key: Key, signal: AbortSignal) => Promise<Value>,
    topics: Topic[] = [],
  ) {
    const identity = $derived(JSON.stringify(key()))
    $effect(() => {
      void identity
      const current = untrack(key)
      if (current === undefined) {
        this.#settle(undefined, undefined)
        return
      }
      const stop = new AbortController()
      const refresh = coalesce(() => this.#fetch(() => load(current, stop.signal), stop.signal))
      this.pending = true
      $effect(() => {
        for (const topic of topics) void revisions[topic]
        untrack(refresh)
      })
      return () => stop.abort()
    })
  }

  async #fetch(load: () => Promise<Value>, signal: AbortSignal): Promise<void> {
    try {
      const value = await load()
      if (!signal.aborted) this.#settle(value, undefined)
    } catch (error) {
      // While the link is down a banner says so, and what is on screen is still true.
      const keep = error instanceof TypeError && !this.pending
      if (!signal.aborted && !keep) this.#settle(undefined, describeError(error))
    }
  }

  #settle(value: Value | undefined, error: string | undefined): void {
    this.value = value
    this.error = error
    this.pending = false
  }
}

/** A Query that depends on nothing but its topics. */
export function liveQuery<Value>(load: () => Promise<Value>, topics: Topic[]): Query<null, Value> {
  return new Query(() => null, load, topics)
}
