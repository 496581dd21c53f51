<script lang="ts">
  import Unplug from '@lucide/svelte/icons/unplug'
  import { openLink, type Connection } from '../platform'
  import Button from '../ui/Button.svelte'
  import Empty from '../ui/Empty.svelte'

  let { connection, onretry }: { connection: Connection; onretry: (anyPort: boolean) => void } = $props()
  const { problem, portTaken, otherLink } = $derived(connection)
</script>

<main>
  <h1 class="visually-hidden">Countersign</h1>
  <Empty icon={Unplug} title={otherLink ? 'Countersign is already running' : 'Countersign cannot start'}>
    <p role="alert">{problem}</p>
    <div class="row">
      {#if portTaken}<Button kind="primary" onclick={() => onretry(true)}>Use a free port</Button>{/if}
      {#if otherLink}<Button kind="primary" onclick={() => openLink(otherLink)}>Open it in a browser</Button>{/if}
      <Button onclick={() => onretry(false)}>Try again</Button>
    </div>
  </Empty>
</main>

<style>
  main {
    display: flex;
    height: 100%;
  }
</style>
