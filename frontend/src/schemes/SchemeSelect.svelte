<script lang="ts">
  import type { HTMLSelectAttributes } from 'svelte/elements'
  import { getSession } from '../shell/session.svelte'

  interface Props extends HTMLSelectAttributes {
    value: string
    /** Schemes to list first. */
    likely?: string[]
    none?: string
  }

  let { value = $bindable(), likely = [], none = 'None: capture without checking', ...rest }: Props = $props()
  const session = getSession()
</script>

{#snippet options(ids: string[])}
  {#each ids as id (id)}<option value={id}>{session.schemeNames([id])}</option>{/each}
{/snippet}

<select {...rest} bind:value>
  <option value="">{none}</option>
  {#if value && !session.scheme(value)}<option {value}>{value} (not loaded)</option>{/if}
  {#if likely.length}<optgroup label="Fits this request">{@render options(likely)}</optgroup>{/if}
  <optgroup label={likely.length ? 'Other schemes' : 'Schemes'}>
    {@render options(session.schemes.map(({ id }) => id).filter((id) => !likely.includes(id)))}
  </optgroup>
</select>
