<script lang="ts">
  import LoaderCircle from '@lucide/svelte/icons/loader-circle'
  import type { HTMLButtonAttributes } from 'svelte/elements'
  import type { Icon } from './types'

  interface Props extends HTMLButtonAttributes {
    kind?: 'normal' | 'primary' | 'danger' | 'ghost'
    icon?: Icon
    /** Names a button that shows only its icon. */
    label?: string
    busy?: boolean
    small?: boolean
  }

  let { kind = 'normal', icon: Symbol, label, busy = false, small = false, children, ...rest }: Props = $props()
</script>

<button
  type="button"
  title={label}
  aria-label={label}
  aria-busy={busy}
  {...rest}
  class={[kind, { small, square: !children }]}
>
  {#if busy}
    <LoaderCircle size={14} class="spin" />
  {:else if Symbol}
    <Symbol size={14} />
  {/if}
  {@render children?.()}
</button>

<style>
  button {
    --height: 28px;
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    height: var(--height);
    padding: 0 10px;
    border: 1px solid transparent;
    border-radius: var(--radius);
    font-weight: 500;
    white-space: nowrap;
    outline-offset: 1px;
  }
  .small {
    --height: 24px;
    padding: 0 8px;
  }
  .square {
    width: var(--height);
    padding: 0;
  }
  .normal {
    border-color: var(--line-strong);
    background: var(--raised);
    color: var(--text);
  }
  .primary,
  .danger {
    background: var(--accent-fill);
    color: #fff;
  }
  .danger {
    background: #c22533;
  }
  .ghost {
    color: var(--muted);
  }
  button:hover:enabled {
    background-image: linear-gradient(var(--hover), var(--hover));
  }
  .ghost:hover:enabled {
    color: var(--text);
  }
  [aria-pressed='true'],
  [aria-pressed='true']:hover:enabled {
    border-color: transparent;
    background: var(--accent-soft);
    color: var(--accent);
  }
  :disabled {
    opacity: 0.5;
  }
</style>
