import createClient from 'openapi-fetch'
import type { Connection } from '../platform'
import type { Failure, paths } from './schema'

export let api = createClient<paths>()

export function configure({ api: baseUrl, token }: Connection): void {
  api = createClient<paths>({
    baseUrl,
    headers: { Authorization: `Bearer ${token}` },
    querySerializer: { array: { style: 'form', explode: false } },
  })
}

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message)
  }
}

/** Returns a call's data, or throws the server's own sentence. */
export async function unwrap<T>(call: Promise<{ data?: T; error?: Failure; response: Response }>): Promise<T> {
  const { data, error, response } = await call
  if (!response.ok) throw new ApiError(error?.error ?? `Countersign answered ${response.status}.`, response.status)
  return data as T
}

export function describeError(error: unknown): string {
  if (error instanceof TypeError) return 'Countersign is not answering. Is it still running?'
  return error instanceof Error ? error.message : String(error)
}

/** The path parameter of every call about one request. */
export const byId = (id: string) => ({ params: { path: { id } } })
