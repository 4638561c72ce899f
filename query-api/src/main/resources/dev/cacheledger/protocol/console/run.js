// One CI job: what it was served, what it missed and why, what it wrote, and the runs around it.

import { h } from './dom.js';
import { count, duration, percent, plural, size } from './format.js';
import { graph } from './graph.js';
import { paged } from './lists.js';
import {
  badge, card, chips, entryLink, exactly, hash, heading, labelChips, later, runLink, table, tile, writerLink,
} from './widgets.js';
import { MISSES } from './words.js';

export async function run(view) {
  const name = view.parameters.run ?? '';
  const path = `runs/${encodeURIComponent(name)}`;
  const found = await view.api.get(path);
  const reasons = Object.entries(found.missesByReason).map(([reason, times]) => `${count(times)} ${reason}`);
  return [
    heading([`Run ${name} `, found.verified.includes('run') && badge('verified')],
      [`By ${found.actors.join(', ')}`, found.first && [', from ', exactly(found.first), ' UTC'], ' ', labelChips(view, found, 'runs')],
      view.may('admin') && found.writes > 0
        && h('a.button', { href: view.link('invalidate', { run: name, cascade: true }) }, 'Invalidate its writes…')),
    h('dl.tiles',
      tile('Hits', percent(found.hits, found.hits + found.misses), `${plural(found.hits, 'hit')}, ${size(found.bytesServed)} served`),
      tile('Misses', count(found.misses), reasons.join(', ')),
      tile('Writes', count(found.writes)),
      saved(found.timeSaved)),
    card('Dependencies', later(async () => graph(view, name, await view.api.get(`${path}/graph`)))),
    later(async () => (await view.api.get(`${path}/targets`, { limit: 1 })).targets.length > 0
      && card('Targets', paged(view, `${path}/targets`, {}, targets()))),
    card('Misses', paged(view, `${path}/misses`, {}, misses(view), 'It missed nothing.')),
    card('Hits', paged(view, `${path}/hits`, {}, hits(view), 'It was served nothing.')),
    card('Writes', paged(view, `${path}/writes`, {}, writes(view), 'It made no claim.')),
  ];
}

function saved(time) {
  const part = ({ millis, hits: known }, source) => known > 0 && `${duration(millis)} over ${plural(known, 'hit')}, ${source}`;
  return time
    ? tile('Time saved', duration(time.millis), part(time.reported, 'as the tools reported'), part(time.observed, 'from miss to upload'))
    : tile('Time saved', '–', 'Not known of any hit');
}

const keyColumns = (view) => ({ Entry: (line) => entryLink(view, line), Parts: (line) => chips(view, line.parts) });

function why({ reason, invalidatedBy, scope }) {
  if (invalidatedBy) {
    return `Invalidated by ${invalidatedBy}.`;
  } else if (scope) {
    return `Confined to the scope ${scope}.`;
  }
  return { absent: 'Never written, or forgotten.', expired: 'Every claim had expired.' }[reason] ?? MISSES[reason];
}

const targets = () => table({
  Target: (line) => h('code', line.target),
  Mnemonic: (line) => line.mnemonic,
  'Hits #': (line) => count(line.hits),
  'Misses #': (line) => count(line.misses),
});

const misses = (view) => table({
  ...keyColumns(view),
  Why: (miss) => [badge(miss.reason), ' ', why(miss)],
  'Times #': (miss) => count(miss.count),
});

const hits = (view) => table({
  ...keyColumns(view),
  'Written by': (hit) => [writerLink(view, hit.writer), hit.writerRun && [' in run ', runLink(view, hit.writerRun)]],
  'Size #': (hit) => size(hit.size),
  'Times #': (hit) => count(hit.count),
});

const writes = (view) => table({
  ...keyColumns(view),
  Standing: (write) => badge(write.lost ?? 'winner'),
  Value: (write) => hash(write.digest),
  'Size #': (write) => size(write.size),
});
