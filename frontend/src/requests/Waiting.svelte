<script lang="ts">
  import Inbox from '@lucide/svelte/icons/inbox'
  import { Action } from '../api/action.svelte'
  import { api, unwrap } from '../api/client'
  import { getSession } from '../shell/session.svelte'
  import Button from '../ui/Button.svelte'
  import Callout from '../ui/Callout.svelte'
  import CopyButton from '../ui/CopyButton.svelte'
  import Empty from '../ui/Empty.svelte'

  const session = getSession()
  const action = new Action()
  const address = $derived(session.addressOf(session.endpoint(session.scope)?.path))
  const tunnel = $derived(`ngrok http ${session.status?.capture_url.split(':').at(-1)}`)

  async function sendSample() {
    await unwrap(api.POST('/api/v1/welcome'))
    session.scope = ''
  }
</script>

<Empty icon={Inbox} title="Waiting for a webhook">
  <p>Anything sent to this address appears here.</p>
  <div class="row well"><code class="grow">{address}</code><CopyButton text={address} what="the address" /></div>
  <p>A provider reaches it through a tunnel:</p>
  <div class="row well"><code class="grow">{tunnel}</code><CopyButton text={tunnel} what="the command" /></div>
  <p>Or see a good and a bad signature now.</p>
  <Button kind="primary" busy={action.busy} onclick={() => action.run(sendSample)}>Send me a sample</Button>
  {#if action.error}<Callout tone="bad" text={action.error} />{/if}
</Empty>

<style>
  .well {
    width: 100%;
    margin: -4px 0 4px;
    padding: 3px 3px 3px 10px;
    color: var(--text);
    text-align: left;
  }
</style>
