<!-- @component What is really signed, and how that differs from the body that arrived. -->
<script lang="ts">
  import type { Diff } from '../api/schema'
  import Callout from '../ui/Callout.svelte'
  import CodeView from '../ui/CodeView.svelte'
  import DiffView from '../ui/DiffView.svelte'

  let { diff, text }: { diff: Diff; text: string } = $props()
</script>

<div class="stack tight against">
  {#if diff.same}
    <Callout tone="plain" text="What is signed is the raw body, byte for byte." />
  {:else}
    <h3>Against the raw body</h3>
    <DiffView {diff} before="the raw body" after="what is signed" --diff-height="28vh" />
  {/if}
</div>
<h3 class="whole">What is signed</h3>
<CodeView label="The signed message" {text} exact />

<style>
  .against {
    padding: 12px 16px;
  }
  .whole {
    padding: 4px 16px 0;
  }
</style>
