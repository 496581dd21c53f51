<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert'
  import CircleCheck from '@lucide/svelte/icons/circle-check'
  import Info from '@lucide/svelte/icons/info'
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert'
  import type { Snippet } from 'svelte'
  import Prose from './Prose.svelte'
  import type { Icon, Tone } from './types'

  interface Props {
    tone?: Tone
    icon?: Icon
    text?: string
    children?: Snippet
    actions?: Snippet
  }

  let { tone = 'info', icon, text, children, actions }: Props = $props()

  const icons = { good: CircleCheck, bad: CircleAlert, warn: TriangleAlert, info: Info, plain: Info }
  const Symbol = $derived(icon ?? icons[tone])
</script>

<div class="callout" data-tone={tone} role={tone === 'bad' && text ? 'alert' : undefined}>
  <Symbol size={15} />
  <div class="grow">
    {#if text}<Prose {text} />{/if}
    {@render children?.()}
  </div>
  {#if actions}<div class="row actions">{@render actions()}</div>{/if}
</div>

<style>
  .callout {
    display: flex;
    gap: 8px;
    padding: 8px 12px;
    border-radius: var(--callout-radius, var(--radius));
    background: var(--tone-soft);
    overflow-wrap: anywhere;
  }
  .callout > :global(svg) {
    margin-top: 2px;
    color: var(--tone);
  }
  .actions {
    flex: none;
    align-self: start;
    margin: -2px -4px -2px 0;
  }
</style>
