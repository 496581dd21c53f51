import { describeError } from './client'

/** Something that the user asked for: whether it is under way, and why it last failed. */
export class Action {
  busy = $state(false)
  error = $state<string>()

  /** Runs work unless some is under way, and reports whether it succeeded. */
  async run(work: () => Promise<unknown>): Promise<boolean> {
    if (this.busy) return false
    this.busy = true
    this.error = undefined
    try {
      await work()
      return true
    } catch (error) {
      this.error = describeError(error)
      return false
    } finally {
      this.busy = false
    }
  }
}
