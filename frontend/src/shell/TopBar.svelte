<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down'
  import Library from '@lucide/svelte/icons/library'
  import { link } from '../api/live.svelte'
  import Button from '../ui/Button.svelte'
  import CopyButton from '../ui/CopyButton.svelte'
  import { count } from '../ui/format'
  import { offerCommands } from './commands.svelte'
  import { getSession } from './session.svelte'

  const session = getSession()
  const address = $derived(session.addressOf(session.endpoint(session.scope)?.path))
  const judging = $derived(session.status?.judging)
  const showImport = () => (session.dialog = { kind: 'import' })
  const showSchemes = () => (session.dialog = { kind: 'schemes' })

  offerCommands(() => [
    { label: 'Import requests…', keys: 'I', run: showImport },
    { label: 'Schemes…', keys: 'S', run: showSchemes },
  ])
</script>

<header class="row">
  <img src="/icon.svg" alt="" width="20" height="20" />
  <h1>Countersign</h1>
  {#if session.status}
    <div class="row address" data-tone={link.state === 'up' ? 'good' : 'bad'}>
      <span class="dot" role="img" aria-label={link.state === 'up' ? 'Listening' : 'Not connected'}></span>
      <code class="clip">{address}</code>
      <CopyButton text={address} what="the URL" />
    </div>
  {/if}
  <span class="grow"></span>
  {#if judging && judging.total > 2000}
    <label class="row small muted">
      Judging again: {count(judging.done)} of {count(judging.total)}
      <progress value={judging.done} max={judging.total}></progress>
    </label>
  {/if}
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
  .address {
    height: 28px;
    padding: 0 1px 0 10px;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--page);
  }
  .dot {
    flex: none;
    width: 7px;
    height: 7px;
    border-radius: 50%;
    background: var(--tone);
  }
  progress {
    width: 80px;
  }
</style>
