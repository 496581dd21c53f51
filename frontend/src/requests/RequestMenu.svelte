<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis'
  import { api, byId, unwrap } from '../api/client'
  import type { Detail } from '../api/schema'
  import { saveFile } from '../platform'
  import { availableCommands, offerCommands } from '../shell/commands.svelte'
  import { getSession } from '../shell/session.svelte'
  import Menu from '../ui/Menu.svelte'

  let { request }: { request: Detail } = $props()

  const session = getSession()
  const endpoint = $derived(session.endpoint(request.endpoint))

  async function saveRaw() {
    const raw = await unwrap(api.GET('/api/v1/requests/{id}/raw', { ...byId(request.id), parseAs: 'blob' }))
    await saveFile(`request-${request.seq}.http`, raw)
  }

  const items = $derived([
    { label: 'Save as raw HTTP…', run: saveRaw },
    {
      label: 'Edit its endpoint…',
      keys: 'E',
      disabled: !endpoint,
      run: () => (session.dialog = { kind: 'endpoint', endpoint }),
    },
  ])
  offerCommands(() => items)
</script>

<Menu
  kind="ghost"
  icon={Ellipsis}
  label="More actions"
  items={[...items, ...availableCommands().filter(({ keys }) => keys === 'Delete')]}
/>
