<!-- @component A URL to copy, and what it is for. -->
<script lang="ts">
  import CopyButton from '../ui/CopyButton.svelte'

  let { url, name, what }: { url: string; name?: string; what: string } = $props()
</script>

<div class="row well">
  <code class="grow">{url}</code>
  {#if name}<span class="muted small clip">{name}</span>{/if}
  <CopyButton text={url} {what} />
</div>

<style>
  .well {
    width: 100%;
    padding: 3px 3px 3px 10px;
    color: var(--text);
    text-align: left;
    overflow-wrap: anywhere;
  }
  .clip {
    max-width: 30%;
  }
</style>
