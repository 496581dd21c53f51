<!-- @component The URL to give a provider. -->
<script lang="ts">
  import { link } from '../api/live.svelte'
  import { getSession } from '../shell/session.svelte'
  import CopyButton from '../ui/CopyButton.svelte'

  const session = getSession()
  const address = $derived(session.addressOf(session.endpoint(session.scope)?.path))
</script>

<div class="row address" data-tone={link.state === 'up' ? 'good' : 'bad'}>
  <span class="dot" role="img" aria-label={link.state === 'up' ? 'Listening' : 'Not connected'}></span>
  <code class="clip">{address}</code>
  <CopyButton text={address} what="the URL" />
</div>

<style>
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
</style>
