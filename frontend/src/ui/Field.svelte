<!-- @component A labelled control. The snippet is given the attributes that tie it to its label and hint. -->
<script lang="ts">
  import type { Snippet } from 'svelte'
  import Prose from './Prose.svelte'

  interface Props {
    label: string
    hint?: string
    children: Snippet<[{ id: string; 'aria-describedby'?: string }]>
  }

  let { label, hint, children }: Props = $props()
  const id = $props.id()
</script>

<div class="field">
  <label for={id}>{label}</label>
  {@render children({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
  {#if hint}<p id="{id}-hint" class="muted small"><Prose text={hint} /></p>{/if}
</div>

<style>
  .field {
    display: flex;
    flex-direction: column;
    gap: 4px;
    min-width: 0;
  }
  label {
    font-size: 12px;
    font-weight: 600;
  }
</style>
