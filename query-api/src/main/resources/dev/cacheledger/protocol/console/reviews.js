// The values that wait for a review. Only the open one is fetched, since each fetch is a lookup on the record.

import { valueWithApproval } from './approval.js';
import { fill, h } from './dom.js';
import { brief } from './format.js';
import { paged } from './lists.js';
import { badge, card, chips, entryLink, exactly, facts, heading, when, writerLink } from './widgets.js';
import { stands } from './words.js';

export function reviews(view) {
  const queue = h('ul.queue');
  const pane = h('div.slot');
  const open = (button, entry, claim) => {
    queue.querySelector('[aria-current]')?.removeAttribute('aria-current');
    button.setAttribute('aria-current', 'true');
    fill(pane, card('Report',
      facts(
        ['Entry', entryLink(view, entry), ' ', chips(view, entry.parts)],
        ['Value', h('code', claim.digest)],
        ['Written by', writerLink(view, claim.writer), claim.run && ` in run ${claim.run}`, ' at ', exactly(claim.createdAt)]),
      valueWithApproval(view, entry, claim)));
  };
  const item = (entry, claim) => h('li',
    h('button', { type: 'button', onclick: (event) => open(event.currentTarget, entry, claim) },
      h('span.chips', h('strong.code', entry.shortcode ?? brief(entry.id)), claim.lost && badge(claim.lost)),
      h('small', `${brief(claim.digest)} · ${claim.writer} · `, when(claim.createdAt))));
  const add = (entries) => {
    queue.append(...entries.flatMap((entry) => waiting(entry).map((claim) => item(entry, claim))));
    if (!pane.firstChild) {
      queue.querySelector('button')?.click();
    }
  };
  return [
    heading('Review queue', 'Values whose verdict is investigate, and which nobody has approved.'),
    h('div.split.reversed',
      card('Waiting', paged(view, 'entries', { only: 'alerts' }, { element: queue, add }, 'Nothing is waiting for a review.')),
      pane),
  ];
}

/** One claim for each value that has an alert, the best first. */
function waiting({ claims }) {
  return claims
    .filter((claim) => claim.alert && stands(claim))
    .filter((claim, i, all) => all.findIndex(({ digest }) => digest === claim.digest) === i);
}
