<!-- @component A Field for a line of technical text, which nothing may correct or capitalise. -->
<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements'
  import Field from './Field.svelte'
  import { verbatim } from './verbatim'

  interface Props extends HTMLInputAttributes {
    label: string
    hint?: string
    value?: string
  }

  let { label, hint, value = $bindable(), ...rest }: Props = $props()
</script>

<Field {label} {hint}>
  {#snippet children(control)}
    <input class="mono" {...verbatim} {...control} {...rest} bind:value />
  {/snippet}
</Field>
