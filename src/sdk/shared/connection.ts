export interface ConnectionOptions {
  /** Where `experiment serve` listens. */
  url: string
  apiKey?: string | undefined
  /** The first wait after a failure. It doubles, up to `refreshMs`. */
  retryMs?: number
  /** How long events gather before they are sent. */
  flushMs?: number
  fetch?: typeof fetch
}

export const REQUEST_TIMEOUT_MS = 10_000

/** A POST if there is a body, and else a GET. It rejects where there is no `fetch`. */
export async function request(
  {url, apiKey, fetch: send = fetch}: ConnectionOptions,
  path: string,
  {body, etag, keepalive}: {body?: unknown; etag?: string | null; keepalive?: boolean},
): Promise<Response> {
  const posts = body !== undefined
  return send(String(url).replace(/\/+$/, '') + path, {
    method: posts ? 'POST' : 'GET',
    headers: {
      ...(posts && {'Content-Type': 'application/json'}),
      ...(apiKey && {'X-Api-Key': apiKey}),
      ...(etag && {'If-None-Match': etag}),
    },
    ...(posts && {body: JSON.stringify(body)}),
    ...(keepalive && {keepalive}),
    signal: globalThis.AbortSignal?.timeout?.(REQUEST_TIMEOUT_MS),
  })
}
