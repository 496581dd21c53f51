<script lang="ts">
  import { api, byId, unwrap } from '../api/client'
  import { Query } from '../api/query.svelte'
  import type { Scheme } from '../api/schema'
  import Segmented from '../ui/Segmented.svelte'
  import TextField from '../ui/TextField.svelte'
  import RecipeForm from './RecipeForm.svelte'

  /** The request's headers are offered wherever a location goes. */
  let { scheme = $bindable(), requestId }: { scheme: Scheme; requestId?: string } = $props()

  const places = $props.id()
  let shown = $state('0')
  const versions = $derived(
    scheme.recipes.map(({ version }, i) => ({ value: `${i}`, label: version ?? `Recipe ${i + 1}` })),
  )
  const request = new Query(
    () => requestId || undefined,
    (id, signal) => unwrap(api.GET('/api/v1/requests/{id}', { ...byId(id), signal })),
  )
  const event = () => scheme.event?.[0] ?? ''

  function setEvent(first = '') {
    scheme.event = [first, ...(scheme.event?.slice(1) ?? [])].filter(Boolean)
  }
</script>

<datalist id={places}>
  {#each request.value?.headers ?? [] as { name, value }, i (i)}<option value="header:{name}">
      {value.slice(0, 40)}
    </option>{/each}
</datalist>

<div class="columns">
  <TextField label="Id" bind:value={scheme.id} />
  <TextField label="Name" bind:value={scheme.name} />
</div>
{#if versions.length > 1}<Segmented label="Version" options={versions} bind:value={shown} />{/if}
{#each scheme.recipes as recipe, i (i)}
  {#if shown === `${i}`}<RecipeForm bind:recipe={() => recipe, (value) => (scheme.recipes[i] = value)} {places} />{/if}
{/each}
<div class="columns">
  <TextField label="Event type" list={places} placeholder="json:type" bind:value={event, setEvent} />
  <TextField label="Delivery id" list={places} placeholder="json:id" bind:value={scheme.delivery_id} />
</div>
