<script lang="ts">
  import { Pane, PaneGroup, PaneResizer } from 'paneforge'
  import { follow } from '../api/live.svelte'
  import Sidebar from '../endpoints/Sidebar.svelte'
  import DropZone from '../exchange/DropZone.svelte'
  import { onMenu } from '../platform'
  import DetailPane from '../requests/DetailPane.svelte'
  import ListPane from '../requests/ListPane.svelte'
  import { notifyOfFailures } from '../settings/notify.svelte'
  import Overlays from '../ui/Overlays.svelte'
  import Banners from './Banners.svelte'
  import { runCommand, runShortcut } from './commands.svelte'
  import Dialogs from './Dialogs.svelte'
  import { Session, setSession } from './session.svelte'
  import TopBar from './TopBar.svelte'

  setSession(new Session())
  notifyOfFailures()
  $effect(follow)
  $effect(() => onMenu(runCommand))
</script>

<svelte:window onkeydown={runShortcut} />

<div class="workspace">
  <TopBar />
  <main>
    <Banners />
    <PaneGroup direction="horizontal" autoSaveId="panes" class="panes">
      <Pane defaultSize={15} minSize={11} maxSize={30}><Sidebar /></Pane>
      <PaneResizer class="resizer" aria-label="Resize the endpoints" />
      <Pane defaultSize={33} minSize={24}><ListPane /></Pane>
      <PaneResizer class="resizer" aria-label="Resize the list" />
      <Pane defaultSize={52} minSize={38}><DetailPane /></Pane>
    </PaneGroup>
  </main>
</div>

<Dialogs />
<DropZone />
<Overlays />

<style>
  .workspace,
  main {
    display: flex;
    flex-direction: column;
    height: 100%;
    min-height: 0;
  }
  main :global(.panes) {
    flex: 1;
    min-height: 0;
  }
  main :global(.resizer) {
    position: relative;
    width: 1px;
    background: var(--line);
  }
  main :global(.resizer::after) {
    content: '';
    position: absolute;
    inset: 0 -4px;
    z-index: 2;
  }
  main :global(.resizer:is(:hover, :focus-visible, [data-active])) {
    outline: 1px solid var(--accent);
    outline-offset: 0;
    background: var(--accent);
  }
</style>
