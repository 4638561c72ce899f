// The native API. Paths are relative, so that the console also works under a proxy's prefix.

import { credentials } from './session.js';

export class Problem extends Error {
  constructor(status, body) {
    super(body.detail ?? (body.reason ? `the lookup missed (${body.reason})` : `the server answered ${status}`));
    this.status = status;
    this.candidates = body.candidates ?? [];
  }
}

/** A query string with its `?`, without the parameters that have no value. */
export function queryOf(parameters) {
  const text = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value != null)).toString();
  return text && `?${text}`;
}

export function prefixed(prefix, pairs) {
  return Object.fromEntries(Object.entries(pairs ?? {}).map(([name, value]) => [prefix + name, value]));
}

/** A selector as parameters. */
export const flat = ({ parts, labels, ...rest }) => ({ ...rest, ...prefixed('part.', parts), ...prefixed('label.', labels) });

/** The reverse of `prefixed`. */
export function under(prefix, parameters) {
  return Object.fromEntries(Object.entries(parameters)
    .filter(([name]) => name.startsWith(prefix)).map(([name, value]) => [name.slice(prefix.length), value]));
}

/** For an Idempotency-Key. crypto.randomUUID is missing from pages that are served without TLS. */
export function newEventId() {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(16).padStart(8, '0')).join('');
}

export async function whoAmI(signal, headers = credentials()) {
  return (await send('v1/namespaces', { signal, headers })).json();
}

/** One namespace's routes. Leaving the view aborts its reads, but never a write. */
export function apiOf(namespace, signal) {
  const base = `v1/ns/${encodeURIComponent(namespace)}/`;
  const open = (path, parameters = {}) => send(base + path + queryOf(parameters), { signal, headers: credentials() });
  const post = async (path, body, headers, abortedBy) => {
    const all = { ...credentials(), 'Content-Type': 'application/json', ...headers };
    return (await send(base + path, { method: 'POST', body: JSON.stringify(body), headers: all, signal: abortedBy })).json();
  };
  return {
    open,
    get: async (path, parameters) => (await open(path, parameters)).json(),
    /** The namespaces in which a selector would withdraw something. */
    search: async ({ id, parts, labels, writer, run, digest, since, until }) => {
      const query = queryOf({ search: 'standing', ...flat({ id, parts, labels, writer, run, digest, since, until }) });
      return (await (await send(`v1/namespaces${query}`, { signal, headers: credentials() })).json()).search;
    },
    usage: async () => (await send('v1/usage', { signal, headers: credentials() })).json(),
    dryRun: (path, body) => post(path, { ...body, dryRun: true }, {}, signal),
    write: (path, body, eventId) => post(path, body, { 'Idempotency-Key': eventId }),
  };
}

async function send(url, options) {
  // Without credentials, a 401 comes to this code and not to the browser's own password prompt.
  const response = await fetch(url, { ...options, credentials: 'omit', cache: 'no-store' }).catch((error) => {
    throw error.name === 'AbortError' ? error : new Problem(0, { detail: 'the server cannot be reached' });
  });
  if (!response.ok) {
    throw new Problem(response.status, await response.json().catch(() => ({})));
  }
  return response;
}
