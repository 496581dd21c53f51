<!-- @component A digest, coloured by how far it agrees with another. -->
<script lang="ts">
  import CopyButton from '../ui/CopyButton.svelte'
  import Visible from '../ui/Visible.svelte'

  let { digest, against, what }: { digest: string; against?: string; what: string } = $props()

  const agreed = $derived.by(() => {
    let length = against ? 0 : digest.length
    while (length < digest.length && digest[length] === against?.[length]) length++
    return length
  })
</script>

<div class="digest">
  <code class:equal={digest === against}>
    <Visible text={digest.slice(0, agreed)} /><span class="differs"><Visible text={digest.slice(agreed)} /></span>
  </code>
  <CopyButton text={digest} {what} />
</div>

<style>
  .digest {
    display: flex;
    align-items: baseline;
    gap: 4px;
  }
  .digest :global(button) {
    align-self: start;
  }
  code {
    padding-top: 2px;
    word-break: break-all;
  }
  .equal {
    color: var(--good);
  }
  .differs {
    color: var(--bad);
  }
</style>
