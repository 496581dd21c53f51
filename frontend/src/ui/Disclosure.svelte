<!-- @component A section that is closed until it is asked for. Its content is not built until then. -->
<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right'
  import type { Snippet } from 'svelte'

  let { summary, open = $bindable(false), children }: { summary: string; open?: boolean; children: Snippet } = $props()
</script>

<details bind:open>
  <summary><ChevronRight size={14} />{summary}</summary>
  {#if open}<div class="stack">{@render children()}</div>{/if}
</details>

<style>
  summary {
    display: flex;
    align-items: center;
    gap: 4px;
    width: fit-content;
    min-height: 24px;
    border-radius: 4px;
    color: var(--muted);
    font-size: 12px;
    font-weight: 500;
    cursor: default;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  summary:hover {
    color: var(--text);
  }
  details[open] > summary :global(svg) {
    transform: rotate(90deg);
  }
  .stack {
    margin-top: 6px;
  }
</style>
