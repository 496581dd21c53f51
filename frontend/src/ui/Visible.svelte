<!-- @component Captured text, with its invisible characters drawn. -->
<script lang="ts">
  import { splitInvisible } from './invisible'

  interface Props {
    text: string
    /** Draws spaces too. */
    spaces?: boolean
    /** Starts a new line after each line feed. */
    breaks?: boolean
  }

  let { text, spaces = false, breaks = false }: Props = $props()
</script>

{#each splitInvisible(text, spaces) as run, i (i)}{#if typeof run === 'string'}{run}{:else}<span
      class={['glyph', { quiet: run.quiet }]}
      title={run.title}
    >
      {run.label}
    </span>{#if breaks && run.label === '↵'}<br />{/if}{/if}{/each}
