<!-- @component A link that opens in the user's browser, from the window too. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import { openLink } from '../platform'

  let { href, children }: { href: string; children: Snippet } = $props()

  function open(event: MouseEvent) {
    event.preventDefault()
    openLink(href)
  }
</script>

<a {href} rel="external noreferrer" onclick={open}>{@render children()}</a>

<style>
  a {
    color: var(--accent);
    text-underline-offset: 2px;
  }
</style>
