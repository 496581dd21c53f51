<script lang="ts">
  import BadgeCheck from '@lucide/svelte/icons/badge-check'
  import Lightbulb from '@lucide/svelte/icons/lightbulb'
  import type { Snippet } from 'svelte'
  import type { Finding } from '../api/schema'
  import DiffView from '../ui/DiffView.svelte'
  import Prose from '../ui/Prose.svelte'

  let { finding, children }: { finding: Finding; children?: Snippet } = $props()

  const Symbol = $derived(finding.proven ? BadgeCheck : Lightbulb)
  const [before, after] = $derived(
    finding.side === 'app' ? ['what arrived', 'what your app used'] : ['what arrived', 'what was signed'],
  )
</script>

<article
  class="stack"
  class:proven={finding.proven}
  data-tone={finding.proven ? 'info' : 'plain'}
  aria-label={finding.proven ? 'Proven finding' : 'Hint'}
>
  <div class="stack tight">
    <div class="row">
      <strong class="row standing toned"><Symbol size={15} />{finding.proven ? 'Proven' : 'Hint'}</strong>
      {#if finding.reproduced}
        <span class="clip muted small" title={finding.reproduced}>
          This gives <code>{finding.reproduced.slice(0, 16)}…</code> exactly
        </span>
      {/if}
      <span class="grow"></span>
      {#each finding.causes as cause (cause)}<code class="cause muted">{cause}</code>{/each}
    </div>
    <p class="summary"><Prose text={finding.summary} /></p>
  </div>
  {#if finding.diff}<DiffView diff={finding.diff} {before} {after} --diff-height="150px" />{/if}
  <p><strong>{finding.proven ? 'Fix.' : 'Next.'}</strong> <Prose text={finding.fix} /></p>
  {@render children?.()}
</article>

<style>
  article {
    gap: 10px;
    padding: 10px 14px 12px;
    border: 1px solid var(--line);
    border-radius: 8px;
    overflow-wrap: anywhere;
  }
  .proven {
    border-color: color-mix(in srgb, var(--accent) 55%, transparent);
    box-shadow: 0 0 0 3px var(--accent-soft);
  }
  .standing {
    flex: none;
    gap: 5px;
  }
  .proven .summary {
    font-size: 14px;
    font-weight: 500;
  }
  .cause {
    font-size: 11px;
    white-space: nowrap;
  }
</style>
