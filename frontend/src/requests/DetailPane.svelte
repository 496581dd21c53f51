<script lang="ts">
  import FileX from '@lucide/svelte/icons/file-x'
  import ScanSearch from '@lucide/svelte/icons/scan-search'
  import { api, byId, unwrap } from '../api/client'
  import { Query } from '../api/query.svelte'
  import { getSession } from '../shell/session.svelte'
  import Button from '../ui/Button.svelte'
  import Empty from '../ui/Empty.svelte'
  import Detail from './Detail.svelte'

  const session = getSession()
  const request = new Query(
    () => session.selected,
    (id, signal) => unwrap(api.GET('/api/v1/requests/{id}', { ...byId(id), signal })),
    ['config', 'deliveries'],
  )
</script>

<section aria-label="Request">
  {#if request.value}
    {#key request.value.id}<Detail request={request.value} />{/key}
  {:else if request.error}
    <Empty icon={FileX} title="This request cannot be shown">
      <p>{request.error}</p>
      <Button onclick={() => (session.selected = undefined)}>Show the newest</Button>
    </Empty>
  {:else if !session.selected}
    <Empty icon={ScanSearch} title="Nothing to inspect yet">
      <p>
        When a request arrives, this pane shows the bytes that were signed, and the MAC that they give beside the one
        that came.
      </p>
    </Empty>
  {/if}
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    height: 100%;
    container-type: inline-size;
  }
</style>
