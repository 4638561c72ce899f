// Hit rate over time, above the number of lookups. The pointer or the arrow keys read out one step.

import { fill, h, svg } from './dom.js';
import { millisOf, percent, plural, utc } from './format.js';

// Distances from the top, in pixels.
const FULL = 8;
const ZERO = 128;
const BASE = 184;
const BAR = 42;

const MAX_TICKS = 7;
const GAPS = ['10m', '4h', '2d', '5d'].map(millisOf);

export function chart({ since, until, step, series }) {
  const stepMillis = millisOf(step);
  const times = series.map(({ time }) => Date.parse(time));
  const start = Math.min(Date.parse(since), times[0]);
  const span = Math.max(Date.parse(until), times.at(-1) + stepMillis) - start;
  const width = (100 * stepMillis) / span;
  const points = series.map(({ hits, misses }, i) => ({
    time: times[i],
    hits,
    lookups: hits + misses,
    x: (100 * (times[i] - start)) / span + width / 2,
    y: ZERO - ((ZERO - FULL) * hits) / Math.max(1, hits + misses),
  }));
  const most = Math.max(1, ...points.map(({ lookups }) => lookups));

  const readout = h('output.readout');
  const cursor = svg('g.cursor');
  let current = points.length;
  const show = (index) => {
    current = Math.max(0, Math.min(points.length - 1, index));
    const { time, hits, lookups, x, y } = points[current];
    fill(readout, `${utc(time).slice(0, 16)} UTC · `, h('strong', percent(hits, lookups)), ` of ${plural(lookups, 'lookup')}`);
    fill(cursor, svg('line', { x1: `${x}%`, x2: `${x}%`, y1: FULL, y2: BASE }), svg('circle', { cx: `${x}%`, cy: y, r: 4 }));
  };

  const plot = svg('svg.plot', {
    height: BASE + 24,
    tabindex: 0,
    role: 'img',
    'aria-label': 'Hit rate over time. The left and right arrow keys read out each step.',
    onpointermove: (event) => {
      const box = plot.getBoundingClientRect();
      const distances = points.map(({ x }) => Math.abs(x - (100 * (event.clientX - box.left)) / box.width));
      show(distances.indexOf(Math.min(...distances)));
    },
    onkeydown: (event) => {
      const to = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: points.length }[event.key];
      if (to !== undefined) {
        event.preventDefault();
        show(to);
      }
    },
  }, axes(start, span), curve(points, stepMillis), points.map((point) => bar(point, width, most)), cursor);

  const legend = h('span.legend', h('span.rate', 'Hit rate'), h('span.hits', 'Hits'), h('span.misses', 'Misses'));
  return h('figure.chart', h('figcaption', legend, readout), plot);
}

function axes(start, span) {
  const rates = [0, 50, 100].map((rate) => {
    const y = ZERO - ((ZERO - FULL) * rate) / 100;
    return [svg('line.grid', { x1: 0, x2: '100%', y1: y, y2: y }), svg('text', { x: -8, y: y + 4, 'text-anchor': 'end' }, `${rate}%`)];
  });
  const gap = GAPS.find((millis) => span / millis <= MAX_TICKS) ?? span;
  const times = [];
  for (let time = Math.ceil(start / gap) * gap; time < start + span; time += gap) {
    const label = time % millisOf('1d') === 0 ? utc(time).slice(5, 10) : utc(time).slice(11, 16);
    times.push(svg('text', { x: `${(100 * (time - start)) / span}%`, y: BASE + 18, 'text-anchor': 'middle' }, label));
  }
  return [rates, times, svg('line.grid', { x1: 0, x2: '100%', y1: BASE, y2: BASE })];
}

/** A step without lookups has no rate, so the line breaks there. */
function curve(points, stepMillis) {
  const runs = [];
  points.forEach((point, i) => {
    if (i === 0 || point.time - points[i - 1].time > stepMillis) {
      runs.push([]);
    }
    runs.at(-1).push(point);
  });
  const lines = runs.filter((run) => run.length > 1).map((run) => {
    const line = run.map(({ x, y }) => `${x},${y}`).join(' ');
    return [
      svg('polygon.area', { points: `${run[0].x},${ZERO} ${line} ${run.at(-1).x},${ZERO}` }),
      svg('polyline.line', { points: line }),
    ];
  });
  return [
    svg('svg', { height: BASE, viewBox: `0 0 100 ${BASE}`, preserveAspectRatio: 'none' }, lines),
    runs.filter((run) => run.length === 1).map(([{ x, y }]) => svg('circle.dot', { cx: `${x}%`, cy: y, r: 3 })),
  ];
}

function bar({ x, hits, lookups }, width, most) {
  const across = { x: `${x - width * 0.36}%`, width: `${width * 0.72}%` };
  const [low, high] = [hits, lookups].map((n) => (BAR * n) / most);
  return [
    svg('rect.hits', { ...across, y: BASE - low, height: low }),
    svg('rect.misses', { ...across, y: BASE - high, height: high - low }),
  ];
}
