<!-- @component Verification code for a request's scheme, in the user's framework. -->
<script lang="ts" module>
  import { Remembered } from '../ui/remembered.svelte'

  const framework = new Remembered<string>('framework', [
    'express',
    'nextjs',
    'flask',
    'fastapi',
    'django',
    'rails',
    'php',
    'go',
  ])
</script>

<script lang="ts">
  import { api, byId, unwrap } from '../api/client'
  import { Query } from '../api/query.svelte'
  import Callout from '../ui/Callout.svelte'
  import CodeView from '../ui/CodeView.svelte'
  import CopyButton from '../ui/CopyButton.svelte'
  import Segmented from '../ui/Segmented.svelte'

  let { id }: { id: string } = $props()

  const code = new Query(
    () => id,
    (id, signal) => unwrap(api.GET('/api/v1/requests/{id}/code', { ...byId(id), signal })),
    ['config'],
  )
  const options = $derived(code.value?.map(({ id, framework }) => ({ value: id, label: framework })) ?? [])
  const shown = $derived(code.value?.find(({ id }) => id === framework.value) ?? code.value?.[0])
</script>

{#if shown}
  <div class="row">
    <Segmented label="Framework" {options} bind:value={() => shown.id, (id) => (framework.value = id)} />
    <span class="grow"></span>
    <CopyButton text={shown.code} what="the code" />
  </div>
  <div class="well"><CodeView label="Verification code" text={shown.code} language={shown.language} /></div>
{:else if code.error}
  <Callout tone="plain" text={code.error} />
{/if}

<style>
  .well {
    padding: 0;
  }
</style>
