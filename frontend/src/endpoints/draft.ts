import type { Endpoint, EndpointChange } from '../api/schema'

/** An endpoint as its form holds it. */
export type Draft = ReturnType<typeof draftOf>

export function draftOf(endpoint?: Endpoint) {
  const kept = endpoint?.secrets.map((_, index) => index) ?? []
  return {
    name: endpoint?.name ?? '',
    path: endpoint?.path ?? '',
    scheme: endpoint?.scheme ?? '',
    kept,
    added: kept.length ? [] : [''],
    settings: { ...endpoint?.settings },
    resendTo: endpoint?.resend_to ?? '',
    forwardTo: endpoint?.forward_to ?? '',
    publicUrl: endpoint?.public_url ?? '',
    tolerance: endpoint?.tolerance,
  }
}

export function changeOf(draft: Draft, endpoint?: Endpoint): EndpointChange {
  const added = draft.added.filter((secret) => secret !== '')
  const secretsChanged = added.length > 0 || draft.kept.length !== (endpoint?.secrets.length ?? 0)
  return {
    path: draft.path,
    scheme: draft.scheme,
    ...(secretsChanged && { secrets: added, keep_secrets: draft.kept }),
    // A secret setting is shown masked, so only an edited one may be sent back.
    settings: Object.fromEntries(
      Object.entries(draft.settings).filter(([name, value]) => value !== endpoint?.settings[name]),
    ),
    resend_to: withProtocol(draft.resendTo),
    forward_to: withProtocol(draft.forwardTo),
    public_url: draft.publicUrl.trim(),
    tolerance: draft.tolerance,
  }
}

/** Reads "3000/hook" and "localhost:3000/hook" as people mean them. */
export function withProtocol(typed: string): string {
  const address = typed.trim()
  if (address === '' || /^[a-z]+:\/\//i.test(address)) return address
  return /^:?\d+(\/|$)/.test(address) ? `http://localhost:${address.replace(/^:/, '')}` : `http://${address}`
}
