/** Wraps work so that calls made while it runs become one more run afterwards. */
export function coalesce(work: () => Promise<void>): () => void {
  let running = false
  let wanted = false
  async function drain() {
    running = true
    try {
      while (wanted) {
        wanted = false
        await work()
      }
    } finally {
      running = false
    }
  }
  return () => {
    wanted = true
    if (!running) void drain()
  }
}
