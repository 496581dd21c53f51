<!-- @component A sentence from the server, with what it puts in `backticks` set as code. -->
<script lang="ts">
  let { text }: { text: string } = $props()
</script>

{#each text.split(/`([^`]+)`/) as run, i (i)}{#if i % 2}<code>{run}</code>{:else}{run}{/if}{/each}

<style>
  code {
    padding: 0 3px;
    border-radius: 3px;
    background: var(--hover);
    font-size: 0.92em;
  }
</style>
