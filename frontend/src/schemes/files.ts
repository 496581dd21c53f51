import { api, ApiError, byId, unwrap } from '../api/client'
import type { Scheme, SchemeInfo } from '../api/schema'
import { saveFile, toBase64 } from '../platform'
import { confirm } from '../ui/confirm.svelte'

export const fetchScheme = (id: string) => unwrap(api.GET('/api/v1/schemes/{id}', byId(id)))

export async function exportScheme(id: string): Promise<void> {
  await saveFile(`${id}.toml`, new Blob([(await fetchScheme(id)).toml]))
}

/** Saves a scheme file, asking before it takes another's place. It returns nothing if the user declines. */
export async function saveScheme(content: Blob, replace = false): Promise<SchemeInfo | undefined> {
  try {
    return await unwrap(api.POST('/api/v1/schemes', { body: { file: await toBase64(content), replace } }))
  } catch (error) {
    if (!(error instanceof ApiError) || error.status !== 409) throw error
    const text = `${error.message} Endpoints that use it would use this one.`
    const agreed = await confirm({ title: 'Replace that scheme?', text, action: 'Replace' })
    return agreed ? saveScheme(content, true) : undefined
  }
}

export function copyOf(original: Scheme): Scheme {
  return { ...original, id: `${original.id}-copy`, name: `${original.name} (copy)`, confirmed: undefined }
}

export function blankScheme(): Scheme {
  const recipe = {
    signature: 'header:X-Signature',
    message: '{body}',
    algorithm: 'hmac-sha256',
    encoding: 'hex',
    key: 'text',
  }
  return { id: 'my-provider', name: 'My provider', secret: {}, recipes: [recipe] }
}
