// How well the cache is doing, and what has just happened in it.

import { chart } from './chart.js';
import { h } from './dom.js';
import { count, millisOf, percent, size, sum } from './format.js';
import { badge, card, chips, empty, entryLink, heading, later, meter, table, tile, when, writerLink } from './widgets.js';
import { MISSES, detail } from './words.js';

const RANGES = ['1h', '24h', '7d', '30d'];
const RECENT = 20;

export function overview(view) {
  const range = RANGES.find((name) => name === view.parameters.range) ?? '24h';
  const ranges = h('nav.segments', { 'aria-label': 'Time range' }, RANGES.map((name) =>
    h('a', { href: view.link('overview', { range: name }), 'aria-current': name === range && 'true' }, name)));
  const since = new Date(Date.now() - millisOf(range)).toISOString();
  return [
    heading('Overview', null, ranges),
    later(async () => statistics(await view.api.get('stats', { since }))),
    card('Recent events', later(async () => recent(view, await view.api.get('events', { order: 'newest', limit: RECENT })))),
  ];
}

const missesOf = (tool) => sum(Object.values(tool.misses));
const lookupsOf = (tool) => tool.hits + tool.stale + missesOf(tool);

function statistics(stats) {
  const total = (of) => sum(stats.tools.map(of));
  const tiles = h('dl.tiles',
    tile('Hit rate', percent(total((tool) => tool.hits), total(lookupsOf))),
    tile('Lookups', count(total(lookupsOf))),
    tile('Misses', count(total(missesOf))),
    tile('Served', size(total((tool) => tool.bytes))));
  if (stats.series.length === 0) {
    return h('div.stack', tiles, card('Hit rate', empty('There were no lookups in this time.')));
  }
  return h('div.stack', tiles, h('div.split', card('Hit rate', chart(stats)), h('div.stack', tools(stats), reasons(stats))));
}

function tools(stats) {
  const busiestFirst = [...stats.tools].sort((a, b) => lookupsOf(b) - lookupsOf(a));
  return card('Hits by tool', h('div.meters', busiestFirst.map((tool) =>
    meter(tool.tool, tool.hits / Math.max(1, lookupsOf(tool)), percent(tool.hits, lookupsOf(tool)), 'hits',
      `${count(tool.hits)} of ${count(lookupsOf(tool))} lookups, ${size(tool.bytes)}`))));
}

function reasons(stats) {
  const totals = new Map();
  for (const [reason, n] of stats.tools.flatMap((tool) => Object.entries(tool.misses))) {
    totals.set(reason, (totals.get(reason) ?? 0) + n);
  }
  const all = sum([...totals.values()]);
  const rows = [...totals].sort((a, b) => b[1] - a[1]);
  return all > 0 && card('Misses by reason', h('div.meters', rows.map(([reason, n]) =>
    meter(reason, n / all, count(n), 'misses', MISSES[reason]))));
}

function recent(view, { events }) {
  return events.length === 0 ? empty('Nothing has been written to this namespace.') : table({
    Event: (event) => h('span.chips', h('strong', event.type), event.outcome !== 'applied' && badge(event.outcome)),
    Entry: (event) => event.id && entryLink(view, event),
    What: (event) => (event.type === 'insert' ? chips(view, event.parts) : detail(event)),
    Actor: (event) => writerLink(view, event.actor),
    'When #': (event) => when(event.time),
  }, events).element;
}
