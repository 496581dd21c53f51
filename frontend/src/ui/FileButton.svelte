<!-- @component A button that opens the system's file dialog. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import Button from './Button.svelte'

  let { accept, onfile, children }: { accept?: string; onfile: (file: File) => unknown; children: Snippet } = $props()
  let input: HTMLInputElement

  function chosen() {
    const file = input.files?.[0]
    if (file) onfile(file)
    // Choosing the same file again, once it is mended, must count as a change.
    input.value = ''
  }
</script>

<Button onclick={() => input.click()}>{@render children()}</Button>
<input type="file" hidden {accept} bind:this={input} onchange={chosen} />
