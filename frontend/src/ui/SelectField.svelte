<script lang="ts" generics="Value extends string">
  import Field from './Field.svelte'

  interface Props {
    label: string
    hint?: string
    /** Each choice's value and its label. */
    options: Partial<Record<Value, string>>
    value: Value | undefined
  }

  let { label, hint, options, value = $bindable() }: Props = $props()
</script>

<Field {label} {hint}>
  {#snippet children(control)}
    <select {...control} bind:value>
      {#each Object.entries(options) as [key, text] (key)}<option value={key}>{text}</option>{/each}
      {#if value && !(value in options)}<option {value}>{value}</option>{/if}
    </select>
  {/snippet}
</Field>
