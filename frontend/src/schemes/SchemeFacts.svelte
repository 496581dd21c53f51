<!-- @component How sure a scheme is, in the open, with its note and its documentation. -->
<script lang="ts">
  import type { SchemeInfo } from '../api/schema'
  import Link from '../ui/Link.svelte'
  import Prose from '../ui/Prose.svelte'
  import { evidenceFor } from './evidence'

  let { scheme }: { scheme: SchemeInfo } = $props()
  const { tone, sentence } = $derived(evidenceFor(scheme))
</script>

<p class="muted small">
  <span class="toned" data-tone={tone}>{sentence}</span>
  {#if scheme.note}<Prose text={scheme.note} />{/if}
  {#if scheme.docs}<Link href={scheme.docs}>Docs</Link>{/if}
</p>
