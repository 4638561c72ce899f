// What fills the server's disk, and how far back it remembers.

import { h } from './dom.js';
import { ago, count, size } from './format.js';
import { card, empty, heading, later, meter, table, tile } from './widgets.js';

const KINDS = {
  blobs: 'Values that are too large for an event',
  log: 'Events since the last snapshot',
  state: 'Entries, their histories and their inline values',
  snapshots: 'What the log led to before it was cut',
  trail: 'Who was served what',
  other: "Uploads in progress, temporary files, Kafka's own topics and the server's logs",
};

export function disk(view) {
  return [
    heading('Disk', 'The whole server, and the namespaces that you may read.'),
    later(async () => report(view, await view.api.usage())),
  ];
}

function report(view, usage) {
  return h('div.stack',
    !usage.budget && !usage.horizon && h('p.callout.warn', 'This server has no budget, and has forgotten nothing.'),
    h('dl.tiles',
      tile('In use', size(usage.total)),
      tile('Budget', usage.budget ? size(usage.budget) : 'None'),
      tile('History since', usage.horizon ? ago(usage.horizon) : 'The start'),
      tile('Trail since', usage.trailSince ? ago(usage.trailSince) : '–')),
    card('By kind', h('div.meters', Object.entries(KINDS).map(([kind, about]) =>
      meter(kind, usage[kind] / Math.max(1, usage.total), size(usage[kind]), 'hits', about)))),
    card('By namespace and tool', holdings(view, usage.namespaces)));
}

function holdings(view, namespaces) {
  const rows = namespaces.flatMap((namespace) => [
    { ...namespace, tool: 'All' },
    ...namespace.tools.map((tool) => ({ ...tool, name: namespace.name })),
  ]);
  return rows.length === 0 ? empty('No namespace holds anything.') : table({
    Namespace: (row) => h('a.quiet', { href: view.link('overview', {}, row.name) }, row.name),
    Tool: (row) => (row.tools ? h('strong', row.tool) : row.tool),
    'Entries #': (row) => count(row.entries),
    'Values #': (row) => size(row.bytes),
  }, rows).element;
}
