<!-- @component The signed message, with what each piece of it is. -->
<script lang="ts">
  import type { Part } from '../api/schema'
  import { size } from '../ui/format'
  import Visible from '../ui/Visible.svelte'

  let { parts }: { parts: Part[] } = $props()
</script>

<ol aria-label="The signed message">
  {#each parts as { kind, label, text, end, bytes }, i (i)}
    <li class={kind}>
      <code>
        {#if kind === 'secret'}••••••••{:else if !bytes}<span class="muted">empty</span>{:else}<Visible
            {text}
            spaces={kind === 'text'}
          />{#if end}<span class="cut">…</span><Visible text={end} />{/if}{/if}
      </code>
      {#if label}<span class="label">{label}{kind === 'body' || end ? `, ${size(bytes)}` : ''}</span>{/if}
    </li>
  {/each}
</ol>

<style>
  ol {
    display: flex;
    flex-wrap: wrap;
    align-items: baseline;
    gap: 4px;
  }
  li {
    min-width: 0;
  }
  .body,
  .form {
    flex: 1 1 220px;
  }
  code {
    display: block;
    padding: 2px 6px;
    border: 1px solid transparent;
    border-radius: 4px;
    background: var(--accent-soft);
    white-space: pre-wrap;
    word-break: break-all;
  }
  :is(.body, .form) code {
    border-color: var(--line);
    background: var(--sunken);
  }
  .text code {
    padding-inline: 1px;
    background: none;
    font-weight: 700;
  }
  .cut {
    margin: 0 4px;
    color: var(--muted);
  }
  .label {
    display: block;
    padding: 1px 2px 0;
    color: var(--muted);
    font-size: 11px;
  }
</style>
