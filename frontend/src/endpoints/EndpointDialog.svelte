<script lang="ts">
  import { untrack } from 'svelte'
  import { Action } from '../api/action.svelte'
  import { api, unwrap } from '../api/client'
  import type { Endpoint } from '../api/schema'
  import SchemeFacts from '../schemes/SchemeFacts.svelte'
  import SchemeSelect from '../schemes/SchemeSelect.svelte'
  import { getSession } from '../shell/session.svelte'
  import Button from '../ui/Button.svelte'
  import Callout from '../ui/Callout.svelte'
  import { confirm } from '../ui/confirm.svelte'
  import Dialog from '../ui/Dialog.svelte'
  import Field from '../ui/Field.svelte'
  import TextField from '../ui/TextField.svelte'
  import AnswerOptions from './AnswerOptions.svelte'
  import { changeOf, draftOf } from './draft'
  import SchemeOptions from './SchemeOptions.svelte'
  import SecretList from './SecretList.svelte'

  let { endpoint, onclose }: { endpoint?: Endpoint; onclose: () => void } = $props()

  const session = getSession()
  const action = new Action()
  let draft = $state(untrack(() => draftOf(endpoint)))
  const scheme = $derived(session.scheme(draft.scheme))
  const params = $derived({ path: { name: draft.name } })

  async function save() {
    if (!endpoint && session.endpoint(draft.name)) throw new Error(`There is already an endpoint named ${draft.name}.`)
    await unwrap(api.PUT('/api/v1/endpoints/{name}', { params, body: changeOf(draft, endpoint) }))
    onclose()
  }

  function audit({ name, resend_to, forward_to }: Endpoint) {
    session.dialog = { kind: 'audit', endpoint: name, url: resend_to || forward_to }
  }

  async function remove() {
    const text = 'Its secrets are deleted with it. Its requests stay in the history.'
    if (!(await confirm({ title: `Delete ${draft.name}?`, text, action: 'Delete endpoint' }))) return
    await unwrap(api.DELETE('/api/v1/endpoints/{name}', { params }))
    if (session.scope === draft.name) session.scope = ''
    onclose()
  }
</script>

<Dialog
  title={endpoint ? `Endpoint ${endpoint.name}` : 'New endpoint'}
  width={580}
  error={action.error}
  {onclose}
  onsubmit={() => action.run(save)}
>
  <div class="columns">
    <TextField label="Name" placeholder="stripe" required disabled={!!endpoint} bind:value={draft.name} />
    <TextField label="Path" placeholder="/{draft.name || 'stripe'}" bind:value={draft.path} />
  </div>
  <Field label="Scheme">
    {#snippet children(control)}
      <SchemeSelect {...control} bind:value={draft.scheme} />
      {#if scheme}<SchemeFacts {scheme} />{/if}
    {/snippet}
  </Field>
  {#if endpoint?.unavailable}
    <Callout
      tone="warn"
      text="The saved secrets are unavailable. {endpoint.unavailable} A new one would replace them."
    />
  {/if}
  <SecretList scheme={draft.scheme} saved={endpoint?.secrets ?? []} bind:kept={draft.kept} bind:added={draft.added} />
  {#if scheme}<SchemeOptions {scheme} bind:draft />{/if}
  <AnswerOptions bind:draft hasHandshake={!!scheme?.handshake} />

  {#snippet footer()}
    {#if endpoint}<Button kind="ghost" onclick={() => action.run(remove)}>Delete…</Button>{/if}
    {#if endpoint?.scheme && endpoint.secrets.length}<Button kind="ghost" onclick={() => audit(endpoint)}>
        Audit my handler…
      </Button>{/if}
    <span class="grow"></span>
    <Button onclick={onclose}>Cancel</Button>
    <Button kind="primary" type="submit" busy={action.busy}>Save</Button>
  {/snippet}
</Dialog>
