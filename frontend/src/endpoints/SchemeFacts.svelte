<!-- @component How sure a scheme is, in the open, with its note and its documentation. -->
<script lang="ts">
  import type { SchemeInfo } from '../api/schema'
  import Link from '../ui/Link.svelte'
  import Prose from '../ui/Prose.svelte'
  import type { Tone } from '../ui/types'

  let { scheme }: { scheme: SchemeInfo } = $props()

  const evidence: Record<SchemeInfo['confirmed'], [Tone, string]> = {
    vector: ['good', 'Confirmed by a published test vector.'],
    sdk: ['good', 'Confirmed by the provider’s own code.'],
    docs: ['plain', 'From the provider’s docs only.'],
    unconfirmed: ['warn', 'Unconfirmed: a mismatch may be the scheme’s fault.'],
  }
  const [tone, sentence] = $derived(evidence[scheme.confirmed])
</script>

<p class="muted small">
  <span class="toned" data-tone={tone}>{sentence}</span>
  {#if scheme.note}<Prose text={scheme.note} />{/if}
  {#if scheme.docs}<Link href={scheme.docs}>Docs</Link>{/if}
</p>
