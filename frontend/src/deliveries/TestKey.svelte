<!-- @component Offers a key pair to sign with, where the provider keeps its private key to itself. -->
<script lang="ts">
  import KeyRound from '@lucide/svelte/icons/key-round'
  import { Action } from '../api/action.svelte'
  import { api, unwrap } from '../api/client'
  import Button from '../ui/Button.svelte'
  import Callout from '../ui/Callout.svelte'
  import CopyButton from '../ui/CopyButton.svelte'

  let { endpoint, exists }: { endpoint: string; exists: boolean } = $props()

  const action = new Action()
  let publicKey = $state('')

  async function fetchKey() {
    publicKey = (await unwrap(api.POST('/api/v1/endpoints/{name}/test-key', { params: { path: { name: endpoint } } })))
      .public_key
  }
</script>

<Callout icon={KeyRound}>
  {#if exists}
    Resends are signed with a test key. While you test, give your app its public key in place of the provider’s.
  {:else}
    A test key pair gets round that: Countersign signs with the private half, and your app checks with the public half.
  {/if}
  {#if publicKey}
    <div class="row key">
      <pre class="grow" data-testid="public-key">{publicKey}</pre>
      <CopyButton text={publicKey} what="the public key" />
    </div>
  {/if}
  {#snippet actions()}
    {#if !publicKey}<Button small busy={action.busy} onclick={() => action.run(fetchKey)}>
        {exists ? 'Show the public key' : 'Make a test key pair'}
      </Button>{/if}
  {/snippet}
</Callout>
{#if action.error}<Callout tone="bad" text={action.error} />{/if}

<style>
  .key {
    margin-top: 6px;
  }
</style>
