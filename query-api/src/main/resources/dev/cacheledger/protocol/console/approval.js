// A claim's value with the form that approves it. The request names that digest, whatever the key serves by then.

import { newEventId } from './api.js';
import { fill, h } from './dom.js';
import { brief } from './format.js';
import { valueOf } from './value.js';
import { entryLink, form, later } from './widgets.js';

export function valueWithApproval(view, entry, claim, at) {
  return later(async () => [await valueOf(view, entry, claim, at), !at && approval(view, entry, claim)]);
}

function approval(view, entry, claim) {
  if (!view.may('review')) {
    return claim.alert && h('p.caption', 'Approving needs the review role, and a token without a scope.');
  }
  if (claim === entry.winner && entry.via.length > 0) {
    return h('p.caption', 'This value comes through a redirect, and a review does not. It is written under ',
      entryLink(view, { id: entry.via.at(-1) }), '.');
  }
  const revoke = claim.reviewed;
  const eventId = newEventId();
  const note = h('input', { 'aria-label': 'Note', placeholder: 'A note for the log (optional)' });
  const submit = async () => {
    const request = { id: entry.id, digest: claim.digest, note: note.value.trim() || undefined, revoke };
    const { outcome } = await view.api.write('reviews', request, eventId);
    if (outcome === 'applied') {
      view.done(`${revoke ? 'Revoked the approval of' : 'Approved'} ${brief(claim.digest)}.`);
    } else {
      fill(element, h('p.callout.bad', { role: 'alert' }, 'Nothing was changed: this key no longer has that value.'));
    }
  };
  const button = revoke ? h('button', 'Revoke approval') : h('button.primary', `Approve ${brief(claim.digest)}`);
  // The second half of a double click could land on the next report's button.
  button.addEventListener('click', (event) => event.detail > 1 && event.preventDefault());
  const element = form('approval', submit, note, button,
    !revoke && claim.lost && h('small', 'Approving promotes this value over the others.'));
  return element;
}
