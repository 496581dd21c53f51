<script lang="ts">
  import type { Detail } from '../api/schema'
  import { lookOf } from '../requests/verdicts'
  import Callout from '../ui/Callout.svelte'
  import Disclosure from '../ui/Disclosure.svelte'
  import Visible from '../ui/Visible.svelte'
  import AdoptForm from './AdoptForm.svelte'
  import Working from './Working.svelte'

  let { request }: { request: Detail } = $props()

  const report = $derived(request.signature)
  const look = $derived(lookOf(request))
  const needsSetup = $derived(!request.refusal && (report.verdict === 'unchecked' || report.verdict === 'no-secret'))
</script>

<div class="stack tab">
  <Callout tone={look.tone} icon={look.icon}>
    <p data-testid="verdict"><strong class="toned">{look.word}.</strong> <Visible text={report.reason} /></p>
  </Callout>
  {#each report.warnings ?? [] as text, i (i)}<Callout tone="warn" {text} />{/each}
  {#if needsSetup}
    {#key request.scheme}<AdoptForm {request} />{/key}
  {/if}
  {#if report.scheme}<Working {report} />{/if}
  {#if report.verdict === 'mismatch' || report.verdict === 'missing'}
    <Disclosure summary="Change the secret or the scheme"><AdoptForm {request} /></Disclosure>
  {/if}
</div>

<style>
  .tab {
    max-width: 920px;
    padding: 14px 16px 24px;
  }
</style>
