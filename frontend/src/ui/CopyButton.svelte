<script lang="ts">
  import Check from '@lucide/svelte/icons/check'
  import Copy from '@lucide/svelte/icons/copy'
  import { copyText } from '../platform'
  import Button from './Button.svelte'
  import { attempt } from './toasts.svelte'

  let { text, what }: { text: string; what: string } = $props()
  let copied = $state(false)

  async function copy() {
    await copyText(text)
    copied = true
    setTimeout(() => (copied = false), 1200)
  }
</script>

<Button
  kind="ghost"
  small
  icon={copied ? Check : Copy}
  label={copied ? 'Copied' : `Copy ${what}`}
  onclick={() => attempt(copy)}
/>
