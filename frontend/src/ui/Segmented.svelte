<!-- @component One choice among a few, as radio buttons that look like a switch. -->
<script lang="ts" generics="Value extends string">
  interface Props {
    label: string
    options: readonly { value: Value; label: string }[]
    value: Value
  }

  let { label, options, value = $bindable() }: Props = $props()
  const name = $props.id()
</script>

<div class="segmented" role="radiogroup" aria-label={label}>
  {#each options as option (option.value)}
    <label class:chosen={option.value === value}>
      <input type="radio" {name} value={option.value} bind:group={value} />{option.label}
    </label>
  {/each}
</div>

<style>
  .segmented {
    display: inline-flex;
    flex-wrap: wrap;
    width: fit-content;
    padding: 2px;
    border-radius: 7px;
    background: var(--hover);
    font-size: 12px;
  }
  label {
    position: relative;
    padding: 0 10px;
    border-radius: 5px;
    color: var(--muted);
    font-weight: 500;
    line-height: 24px;
    white-space: nowrap;
  }
  .chosen {
    background: var(--raised);
    box-shadow: 0 0 0 1px var(--line-strong);
    color: var(--text);
  }
  label:has(:focus-visible) {
    outline: 2px solid var(--accent);
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    opacity: 0;
  }
</style>
