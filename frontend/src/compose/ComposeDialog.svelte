<!-- @component Writes a new request, from a sample or from a copy of a stored one. -->
<script lang="ts">
  import Send from '@lucide/svelte/icons/send'
  import { untrack } from 'svelte'
  import { Action } from '../api/action.svelte'
  import { api, byId, unwrap } from '../api/client'
  import { Query } from '../api/query.svelte'
  import { getSession } from '../shell/session.svelte'
  import Button from '../ui/Button.svelte'
  import Callout from '../ui/Callout.svelte'
  import Dialog from '../ui/Dialog.svelte'
  import Empty from '../ui/Empty.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import DraftForm from './DraftForm.svelte'

  let { copyOf, onclose }: { copyOf?: string; onclose: () => void } = $props()

  const session = getSession()
  const action = new Action()
  let form = $state<DraftForm>()
  let endpoint = $state(untrack(() => (session.endpoint(session.scope) ?? session.endpoints[0])?.name))

  const events = $derived(session.scheme(session.endpoint(endpoint ?? '')?.scheme ?? '')?.samples ?? ['test'])
  let chosen = $state('')
  const event = $derived(events.includes(chosen) ? chosen : events[0])

  const start = new Query(
    () => (copyOf || endpoint ? { name: endpoint ?? '', event } : undefined),
    ({ name, event }, signal) =>
      copyOf
        ? unwrap(api.GET('/api/v1/requests/{id}/draft', { ...byId(copyOf), signal }))
        : unwrap(api.GET('/api/v1/endpoints/{name}/sample', { params: { path: { name }, query: { event } }, signal })),
  )
  const asOptions = (names: string[]) => Object.fromEntries(names.map((name) => [name, name]))

  async function send() {
    if (!form) return
    const sent = await unwrap(api.POST('/api/v1/requests', { body: form.composition() }))
    session.selected = sent.request_id
    session.tab = 'deliveries'
    onclose()
  }
</script>

<Dialog
  title={copyOf ? 'Edit a copy and send it' : 'Compose'}
  width={1160}
  error={action.error ?? start.error}
  {onclose}
  onsubmit={() => action.run(send)}
>
  {#if !copyOf && !endpoint}
    <Empty icon={Send} title="Make an endpoint first">
      <p>Its scheme gives the sample events, and its secret signs them.</p>
      <Button kind="primary" onclick={() => (session.dialog = { kind: 'endpoint' })}>New endpoint</Button>
    </Empty>
  {:else if !copyOf}
    <div class="columns sample">
      <SelectField
        label="Endpoint"
        options={asOptions(session.endpoints.map(({ name }) => name))}
        bind:value={endpoint}
      />
      <SelectField
        label="Sample event"
        options={asOptions(events)}
        bind:value={() => event, (value) => (chosen = value ?? '')}
      />
    </div>
  {/if}
  {#each start.value ? [start.value] : [] as draft (draft)}
    <DraftForm bind:this={form} start={draft} />
  {/each}
  {#if copyOf}<Callout
      tone="plain"
      text="The original is not changed. What you send joins the history as a request of its own."
    />{/if}

  {#snippet footer()}
    <Button onclick={onclose}>Cancel</Button>
    <Button kind="primary" type="submit" icon={Send} disabled={!start.value} busy={action.busy}>Send</Button>
  {/snippet}
</Dialog>

<style>
  .sample {
    width: calc(45% - 8px);
  }
</style>
