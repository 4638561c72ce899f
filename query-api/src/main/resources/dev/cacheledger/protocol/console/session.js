// Who is using this tab, and what they may do. The server decides; this only hides what it would refuse.

const ROLES = ['read', 'write', 'review', 'admin'];
const TOKEN = 'cacheledger.token';
const NAME = 'cacheledger.name';

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const keepToken = (token) => sessionStorage.setItem(TOKEN, token);
export const keepName = (name) => sessionStorage.setItem(NAME, name);

export function signOut() {
  sessionStorage.removeItem(TOKEN);
  sessionStorage.removeItem(NAME);
}

export function credentials(token = sessionStorage.getItem(TOKEN), name = sessionStorage.getItem(NAME)) {
  return {
    ...(token && { Authorization: `Bearer ${token}` }),
    // A header is bytes, one to a character, which the server reads as UTF-8.
    ...(name && { 'X-Ledger-Writer': String.fromCharCode(...new TextEncoder().encode(name)) }),
  };
}

export function roleIn(caller, namespace) {
  return caller.namespaces.find(({ name }) => name === namespace)?.role ?? (caller.open ? 'admin' : null);
}

export function may(caller, namespace, role) {
  // A review is seen by every reader, so a scope may not make one.
  return !(role === 'review' && caller.scope) && ROLES.indexOf(roleIn(caller, namespace)) >= ROLES.indexOf(role);
}
