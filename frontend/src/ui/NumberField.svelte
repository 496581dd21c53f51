<!-- @component A Field for a whole number that cannot be negative. Left empty, its value is undefined. -->
<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements'
  import Field from './Field.svelte'

  interface Props extends HTMLInputAttributes {
    label: string
    hint?: string
    value: number | undefined
  }

  let { label, hint, value = $bindable(), ...rest }: Props = $props()
</script>

<Field {label} {hint}>
  {#snippet children(control)}
    <input
      type="number"
      min="0"
      {...control}
      {...rest}
      bind:value={() => value, (typed) => (value = typed ?? undefined)}
    />
  {/snippet}
</Field>
