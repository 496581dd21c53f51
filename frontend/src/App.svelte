<script lang="ts">
  import { configure } from './api/client'
  import { connect, type Connection } from './platform'
  import CannotStart from './shell/CannotStart.svelte'
  import Workspace from './shell/Workspace.svelte'

  let connection = $state<Connection>()

  async function start(anyPort = false) {
    const next = await connect(anyPort)
    configure(next)
    connection = next
  }

  void start()
</script>

<!-- Opening the link of a later run in this tab changes only the fragment. -->
<svelte:window onhashchange={() => start()} />

{#if connection?.problem}
  <CannotStart {connection} onretry={start} />
{:else if connection}
  {#key connection}
    <Workspace />
  {/key}
{/if}
