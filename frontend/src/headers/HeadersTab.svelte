<script lang="ts">
  import type { Detail } from '../api/schema'
  import CopyButton from '../ui/CopyButton.svelte'
  import Visible from '../ui/Visible.svelte'
  import HeaderTable from './HeaderTable.svelte'

  let { request }: { request: Detail } = $props()

  const text = $derived([request.line, ...request.headers.map(({ name, value }) => `${name}: ${value}`)].join('\n'))
</script>

<div class="stack tab">
  {#if request.line}
    <div class="row well">
      <code class="grow"><Visible text={request.line} /></code><CopyButton {text} what="the headers" />
    </div>
  {/if}
  <HeaderTable headers={request.headers} label="Request headers" />
  <p class="muted small">
    {request.headers.length ? 'In the order and letter case that they arrived in.' : 'No headers could be read.'}
  </p>
</div>

<style>
  .tab {
    padding: 14px 16px;
  }
  .well {
    padding: 3px 3px 3px 8px;
    word-break: break-all;
  }
</style>
