// Draws the runs that one depended on to its left, and those that depended on it to its right.

import { h, svg } from './dom.js';
import { count, plural } from './format.js';
import { empty } from './widgets.js';

const BOX = { width: 150, height: 32 };
const STEP = { x: 250, y: 48 };
const MAX_IN_COLUMN = 10;
const MAX_CHARS = 16;

export function graph(view, run, { upstream, downstream, complete }) {
  if (upstream.length + downstream.length === 0) {
    return empty('It was served nothing of another run, and no other run anything of it.');
  }
  const sides = [side(run, upstream, 'from', -1), side(run, downstream, 'to', 1)];
  const columns = [...sides[0].columns.slice(1).reverse(), ...sides[1].columns];
  const height = Math.max(...columns.map((names) => names.length)) * STEP.y;
  const width = (columns.length - 1) * STEP.x + BOX.width;
  const centre = sides[0].columns.length - 1;
  const places = sides.map(({ columns: own, direction }) => new Map(own.flatMap((names, depth) => names.map((name, row) =>
    [name, { x: (centre + direction * depth) * STEP.x, y: height / 2 + (row - (names.length - 1) / 2) * STEP.y }]))));
  const edges = [upstream, downstream].flatMap((list, i) => list
    .map((edge) => ({ ...edge, start: places[i].get(edge.from), end: places[i].get(edge.to) }))
    .filter(({ start, end }) => start && end && start.x < end.x));
  const boxes = [...places[0], ...[...places[1]].slice(1)];
  const leftOut = !complete || sides.some((one) => one.cut);
  return [
    h('div.graph', svg('svg', { viewBox: `-2 0 ${width + 4} ${height}`, width: width + 4, height, role: 'group', 'aria-label': 'Runs' },
      edges.map(arrow), boxes.map(([name, place]) => box(view, name, place, name === run)))),
    h('p.caption', 'Each arrow leads from a run to one that was served what it wrote, and has the number of hits.',
      leftOut && ' Only the strongest are drawn.'),
  ];
}

/** Each run on one side, in the column of its distance. The edges come nearest and strongest first. */
function side(run, edges, farEnd, direction) {
  const columns = [[run]];
  const seen = new Set([run]);
  let cut = false;
  for (const { [farEnd]: name, depth } of edges) {
    columns[depth] ??= [];
    if (!seen.has(name)) {
      cut ||= columns[depth].length === MAX_IN_COLUMN;
      columns[depth] = [...columns[depth], name].slice(0, MAX_IN_COLUMN);
    }
    seen.add(name);
  }
  return { columns: columns.filter((names) => names.length > 0), direction, cut };
}

function arrow({ from, to, hits, start, end }) {
  const [left, right] = [start.x + BOX.width, end.x - 7];
  const middle = (left + right) / 2;
  return svg('g.edge', svg('title', `${to} had ${plural(hits, 'hit')} of ${from}`),
    svg('path.line', { d: `M${left} ${start.y}C${middle} ${start.y} ${middle} ${end.y} ${right} ${end.y}` }),
    svg('path.dot', { d: `M${right} ${end.y - 4}l7 4l-7 4z` }),
    svg('text', { x: middle, y: (start.y + end.y) / 2 + 4 }, count(hits)));
}

function box(view, name, { x, y }, current) {
  const letters = [...name];
  return svg('a', { href: view.link('run', { run: name }), 'aria-current': current && 'page' }, svg('title', name),
    svg('rect', { x, y: y - BOX.height / 2, ...BOX, rx: 7 }),
    svg('text', { x: x + BOX.width / 2, y: y + 5 }, letters.length > MAX_CHARS ? `…${letters.slice(1 - MAX_CHARS).join('')}` : name));
}
