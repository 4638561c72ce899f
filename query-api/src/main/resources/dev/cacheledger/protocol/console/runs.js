// The CI jobs that have used a namespace, newest first.

import { prefixed } from './api.js';
import { h } from './dom.js';
import { count, duration, percent, size } from './format.js';
import { paged } from './lists.js';
import { parseQuery } from './query.js';
import { card, heading, labelChips, runLink, table, when } from './widgets.js';

export function runs(view) {
  const { q = '' } = view.parameters;
  const labels = parseQuery(q)?.labels;
  const list = table({
    Run: (run) => [runLink(view, run.run), h('small', run.actors.join(', '))],
    Labels: (run) => labelChips(view, run, 'runs'),
    'Hits #': (run) => [count(run.hits), h('small', percent(run.hits, run.hits + run.misses))],
    'Misses #': (run) => count(run.misses),
    'Writes #': (run) => count(run.writes),
    'Served #': (run) => size(run.bytesServed),
    'Saved #': ({ timeSaved }) => (timeSaved ? duration(timeSaved.millis) : '–'),
    'Began #': (run) => when(run.first),
  });
  const nothing = view.caller.accessTrail === false
    ? 'The access trail is off, so runs are not recorded.'
    : "No run is on record. cacheledger env gives a job's tools one.";
  return [
    heading('Runs', labels ? ['With ', h('code', q)] : 'The CI jobs that have used this namespace. ✓ marks what an identity provider vouched for.',
      labels && h('a.button', { href: view.link('runs') }, 'All runs')),
    card('Newest first', paged(view, 'runs', prefixed('label.', labels), list, nothing)),
  ];
}
