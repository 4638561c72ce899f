// Keys on which writers disagree.

import { h } from './dom.js';
import { claimColumns, paged } from './lists.js';
import { differences } from './outputs.js';
import { chips, entryLink, heading, table } from './widgets.js';
import { stands } from './words.js';

function targetOf(entry) {
  const target = entry.claims.find((claim) => claim.labels?.target)?.labels.target;
  return target && h('code', target);
}

export function conflicts(view) {
  const element = h('div.stack');
  const item = (entry) => h('section.card.conflict',
    h('h2.chips', entryLink(view, entry), targetOf(entry), chips(view, entry.parts)),
    table(claimColumns(view, entry), entry.claims.filter(stands)).element,
    differences(view, entry));
  const add = (entries) => element.append(...entries.map(item));
  return [
    heading('Conflicts', 'Keys with more than one value: a build that is not reproducible, or a writer that is wrong.'),
    paged(view, 'entries', { only: 'conflicts' }, { element, add }, 'Writers agree on every key.'),
  ];
}
