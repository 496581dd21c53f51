<script lang="ts">
  import { untrack } from 'svelte'
  import { Action } from '../api/action.svelte'
  import { api, unwrap } from '../api/client'
  import { liveQuery, Query } from '../api/query.svelte'
  import type { Scheme, SchemeDraft } from '../api/schema'
  import SecretInput from '../endpoints/SecretInput.svelte'
  import { getSession } from '../shell/session.svelte'
  import Verdict from '../signature/Verdict.svelte'
  import Working from '../signature/Working.svelte'
  import Button from '../ui/Button.svelte'
  import Callout from '../ui/Callout.svelte'
  import CodeEditor from '../ui/CodeEditor.svelte'
  import Dialog from '../ui/Dialog.svelte'
  import Field from '../ui/Field.svelte'
  import { clock } from '../ui/format'
  import Segmented from '../ui/Segmented.svelte'
  import SelectField from '../ui/SelectField.svelte'
  import { toast } from '../ui/toasts.svelte'
  import { saveScheme } from './files'
  import SchemeForm from './SchemeForm.svelte'

  interface Props {
    definition: Scheme
    /** The file that definition came from. It is kept, comments and all, until the form changes something. */
    toml?: string
    /** Whether it is one of the user's saved schemes. */
    saved?: boolean
    secret?: string
    onclose: () => void
  }

  let { definition, toml, saved = false, secret = '', onclose }: Props = $props()

  const session = getSession()
  const action = new Action()
  const modes = [
    { value: 'form', label: 'Form' },
    { value: 'toml', label: 'TOML' },
  ] as const

  let mode = $state<'form' | 'toml'>('form')
  let form = $state(untrack(() => structuredClone($state.snapshot(definition))))
  let text = $state(untrack(() => toml ?? ''))
  /** The form as it was when it and the text last agreed. */
  let agreed = $state(untrack(() => toml && JSON.stringify(definition)))
  let requestId = $state(session.selected ?? '')

  const source: SchemeDraft = $derived(
    mode === 'toml' || JSON.stringify(form) === agreed ? { toml: text } : { definition: form },
  )
  const check = (body: SchemeDraft, signal?: AbortSignal) =>
    unwrap(api.POST('/api/v1/scheme-previews', { body, signal }))
  const preview = new Query(() => ({ ...source, request_id: requestId, secret }), check)
  const recent = liveQuery(
    () => unwrap(api.GET('/api/v1/requests', { params: { query: { limit: 30 } } })),
    ['requests'],
  )
  const requests = $derived(
    Object.fromEntries([
      ['', 'None'],
      ...(recent.value?.items ?? []).map((r) => [r.id, `${clock(r.at)}  ${r.method} ${r.target.slice(0, 60)}`]),
    ]),
  )

  async function switchTo(next: typeof mode) {
    const latest = await check(source)
    if (next === 'form' && !latest.definition)
      throw new Error(`The form cannot show this until line ${latest.line} is mended.`)
    text = latest.toml
    if (next === 'form' && latest.definition) form = latest.definition
    agreed = JSON.stringify(form)
    mode = next
  }

  async function save(adopt: boolean) {
    const latest = await check(source)
    const scheme = await saveScheme(new Blob([latest.toml]), saved && latest.definition?.id === definition.id)
    if (!scheme) return
    if (adopt)
      await unwrap(
        api.POST('/api/v1/requests/{id}/adopt', {
          params: { path: { id: requestId } },
          body: { scheme: scheme.id, secret },
        }),
      )
    toast(`Saved ${scheme.name}.`)
    onclose()
  }
</script>

<Dialog title={saved ? `Scheme ${definition.name}` : 'New scheme'} width={1160} error={action.error} {onclose}>
  <div class="halves">
    <div class="stack">
      {#key action.error}<Segmented
          label="Edit as"
          options={modes}
          bind:value={() => mode, (next) => action.run(() => switchTo(next))}
        />{/key}
      {#if mode === 'form'}
        <SchemeForm bind:scheme={form} {requestId} />
      {:else}
        <CodeEditor label="The scheme file" language="toml" bind:value={text} --editor-height="54vh" />
      {/if}
    </div>
    <section class="stack" aria-label="Preview">
      <div class="columns">
        <SelectField label="Try it on" options={requests} bind:value={requestId} />
        <Field label="With the secret">
          {#snippet children({ id })}<SecretInput
              {id}
              scheme=""
              placeholder="The endpoint’s own"
              bind:value={secret}
            />{/snippet}
        </Field>
      </div>
      {#if preview.value?.fault}
        <Callout tone="bad" text="{mode === 'toml' ? `Line ${preview.value.line}: ` : ''}{preview.value.fault}" />
      {:else if preview.value?.report}
        <Verdict report={preview.value.report} />
        <Working report={preview.value.report} draft />
      {:else if preview.error}
        <Callout tone="bad" text={preview.error} />
      {:else}
        <Callout
          tone="plain"
          text="Choose a captured request, and this shows what the scheme signs and computes as you type."
        />
      {/if}
    </section>
  </div>

  {#snippet footer()}
    {@const broken = !preview.value?.definition}
    <Button onclick={onclose}>Cancel</Button>
    <Button
      kind={requestId && !saved ? 'normal' : 'primary'}
      disabled={broken}
      onclick={() => action.run(() => save(false))}
    >
      Save
    </Button>
    {#if requestId && !saved}
      <Button kind="primary" disabled={broken} onclick={() => action.run(() => save(true))}>
        Save and use for this path
      </Button>
    {/if}
  {/snippet}
</Dialog>
