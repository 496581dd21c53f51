<script lang="ts" module>
  import { Remembered } from '../ui/remembered.svelte'

  const views = [
    { value: 'raw', label: 'Raw' },
    { value: 'pretty', label: 'Pretty' },
    { value: 'canonical', label: 'Canonical' },
    { value: 'hex', label: 'Hex' },
  ] as const

  const view = new Remembered('body-view', ['raw', 'pretty', 'canonical', 'hex'])
</script>

<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left'
  import ChevronRight from '@lucide/svelte/icons/chevron-right'
  import FileQuestion from '@lucide/svelte/icons/file-question-mark'
  import { api, unwrap } from '../api/client'
  import { Query } from '../api/query.svelte'
  import type { Detail } from '../api/schema'
  import Button from '../ui/Button.svelte'
  import CodeView from '../ui/CodeView.svelte'
  import CopyButton from '../ui/CopyButton.svelte'
  import Empty from '../ui/Empty.svelte'
  import { count, size } from '../ui/format'
  import Segmented from '../ui/Segmented.svelte'
  import Canonical from './Canonical.svelte'

  let { request }: { request: Detail } = $props()

  let unpack = $state(true)
  const codings = $derived(view.value === 'canonical' ? undefined : request.body.codings)
  const choice = $derived({ view: view.value, decompress: unpack && !!codings })
  // Each view starts at its own first page.
  let page = $derived(choice && 0)

  const body = new Query(
    () => ({ ...choice, page }),
    async (query, signal) => ({
      view: query.view,
      ...(await unwrap(api.GET('/api/v1/requests/{id}/body', { params: { path: { id: request.id }, query }, signal }))),
    }),
    ['config'],
  )
  const shown = $derived(body.value)
</script>

<div class="row tools">
  <Segmented label="View" options={views} bind:value={view.value} />
  {#if codings}
    <label class="row small"><input type="checkbox" bind:checked={unpack} />Decompress ({codings.join(', ')})</label>
  {/if}
  <span class="grow"></span>
  {#if shown && shown.pages > 1}
    <span class="muted small clip" title="Bytes {count(shown.start)} to {count(shown.end)}">
      Page {page + 1} of {count(shown.pages)}, {size(shown.bytes)}
    </span>
    <Button small icon={ChevronLeft} label="Previous page" disabled={page === 0} onclick={() => page--} />
    <Button small icon={ChevronRight} label="Next page" disabled={page + 1 >= shown.pages} onclick={() => page++} />
  {/if}
  {#if shown?.text}<CopyButton text={shown.text} what={shown.pages > 1 ? 'this page' : 'this view'} />{/if}
</div>

{#if shown?.diff}
  <Canonical diff={shown.diff} text={shown.text} />
{:else if request.size === 0 && view.value !== 'canonical'}
  <Empty icon={FileQuestion} title="No body">
    <p>{request.refusal ?? 'This request is only its headers.'}</p>
  </Empty>
{:else if body.error}
  <Empty icon={FileQuestion} title="This view is not available">
    <p>{body.error}</p>
    <Button onclick={() => ((view.value = 'raw'), (unpack = false))}>Show the raw bytes</Button>
  </Empty>
{:else if shown}
  <CodeView
    label="Body"
    text={shown.text}
    language={shown.view === 'hex' ? undefined : shown.format}
    exact={shown.view === 'raw'}
    table={shown.view === 'hex'}
  />
{/if}

<style>
  .tools {
    flex: none;
    padding: 8px 8px 8px 16px;
    border-bottom: 1px solid var(--line);
    white-space: nowrap;
  }
</style>
