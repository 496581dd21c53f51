<!-- @component An empty state. Its content says what to do next. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { Icon } from './types'

  let { icon: Symbol, title, children }: { icon: Icon; title: string; children?: Snippet } = $props()
</script>

<div class="empty">
  <span class="symbol"><Symbol size={20} /></span>
  <h2>{title}</h2>
  {@render children?.()}
</div>

<style>
  .empty {
    display: flex;
    flex-direction: column;
    align-items: center;
    gap: 10px;
    max-width: 400px;
    margin: auto;
    padding: 32px 24px;
    color: var(--muted);
    text-align: center;
    overflow-wrap: anywhere;
  }
  .symbol {
    display: grid;
    place-items: center;
    width: 44px;
    height: 44px;
    border: 1px solid var(--line);
    border-radius: 12px;
    background: var(--chrome);
  }
  h2 {
    color: var(--text);
    font-size: 14px;
  }
</style>
