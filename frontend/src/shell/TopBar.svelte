<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down'
  import Library from '@lucide/svelte/icons/library'
  import SquarePen from '@lucide/svelte/icons/square-pen'
  import Address from '../tunnel/Address.svelte'
  import Button from '../ui/Button.svelte'
  import { count } from '../ui/format'
  import { offerCommands } from './commands.svelte'
  import { getSession } from './session.svelte'

  const session = getSession()
  const judging = $derived(session.status?.judging)
  const compose = () => (session.dialog = { kind: 'compose' })
  const showImport = () => (session.dialog = { kind: 'import' })
  const showSchemes = () => (session.dialog = { kind: 'schemes' })

  offerCommands(() => [
    { label: 'Compose…', keys: 'Shift+N', run: compose },
    { label: 'Import requests…', keys: 'I', run: showImport },
    { label: 'Schemes…', keys: 'S', run: showSchemes },
  ])
</script>

<header class="row">
  <img src="/icon.svg" alt="" width="20" height="20" />
  <h1>Countersign</h1>
  {#if session.status}<Address />{/if}
  <span class="grow"></span>
  {#if judging && judging.total > 2000}
    <label class="row small muted">
      Judging again: {count(judging.done)} of {count(judging.total)}
      <progress value={judging.done} max={judging.total}></progress>
    </label>
  {/if}
  <Button kind="ghost" icon={SquarePen} onclick={compose}>Compose</Button>
  <Button kind="ghost" icon={FileDown} onclick={showImport}>Import</Button>
  <Button kind="ghost" icon={Library} onclick={showSchemes}>Schemes</Button>
</header>

<style>
  header {
    flex: none;
    height: 46px;
    padding: 0 10px 0 14px;
    border-bottom: 1px solid var(--line);
    background: var(--chrome);
  }
  h1 {
    margin-right: 12px;
  }
  progress {
    width: 80px;
  }
</style>
