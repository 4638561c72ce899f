// What a cascade would reach, and what it cannot trace.

import { h } from './dom.js';
import { count, plural, sum } from './format.js';
import { card, empty, exactly, runLink, table } from './widgets.js';

const MAX_SHOWN = 500;

export function cascadeExtent(runs) {
  return runs.length > 0 && [', then ', h('strong', `${plural(sum(runs.map((run) => run.claims)), 'claim')} of ${plural(runs.length, 'later run')}`)];
}

export function cascadeCard(view, runs, untraceable) {
  return card('Runs to repeat',
    untraceable.map(({ detail }) => h('p.callout.warn', `Not traced: ${detail}`)),
    runs.length === 0 ? empty('No run is on record as having been served any of it.') : [
      table({
        Generation: (run) => run.generation,
        Run: (run) => runLink(view, run.run),
        Actor: (run) => run.actor,
        'Served by': (run) => runLink(view, run.through),
        'Withdrawn since (UTC)': (run) => exactly(run.since),
        'Claims #': (run) => count(run.claims),
      }, runs.slice(0, MAX_SHOWN)).element,
      h('p.caption', runs.length > MAX_SHOWN && `The first ${MAX_SHOWN} are shown. `,
        'A run that is still going can write more. Cancel it, and repeat the cascade.'),
    ]);
}
